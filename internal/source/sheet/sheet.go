// Package sheet reads grants from spreadsheets, and keeps names in CSV files from running as formulas.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// A Result is the grants of a spreadsheet. Its bundle has no catalog yet.
type Result struct {
	Bundle *bundle.Bundle
	// HasMaintainRoles is true if some table has a column of maintain roles.
	HasMaintainRoles bool
	// UsesRealm is true if some table names no realm, and got the one that [Read] was given.
	UsesRealm bool
	// Notes tell of what was assumed or left out.
	Notes []string
}

// Read reads CSV or TSV or, if isWorkbook is set, XLSX. It takes rows of realm, role
// and permission, or a matrix. realm is for a table that names none, and may be empty.
func Read(in io.Reader, isWorkbook bool, realm bundle.RealmID) (*Result, error) {
	r := &reader{
		realm:         realm,
		realms:        map[bundle.RealmID]map[bundle.RoleName]*role{},
		maintainRoles: map[bundle.RealmID]bundle.RoleName{},
		permissions:   map[bundle.Permission]bool{},
	}
	read := r.readText
	if isWorkbook {
		read = r.readWorkbook
	}
	grids, err := read(in)
	if err != nil {
		return nil, err
	}
	for _, g := range grids {
		found := r.readList(g)
		if !found {
			found = r.readMatrix(g)
		}
		if !found && g.name != "" {
			note := fmt.Sprintf("the sheet %q holds no table of permissions, and was left out", g.name)
			r.notes = append(r.notes, note)
		}
		if r.tooLarge != nil {
			return nil, r.tooLarge
		}
		r.closeRemarks(g)
	}
	b := r.bundle()
	r.checkDenials(b)
	if err := r.err(); err != nil {
		return nil, err
	}
	return &Result{Bundle: b, HasMaintainRoles: r.hasMaintainRoles, UsesRealm: r.usesRealm, Notes: r.notes}, nil
}

// A reader gathers the grants, notes and errors of all the sheets of one file.
type reader struct {
	// realm is for a table that names no realm.
	realm            bundle.RealmID
	realms           map[bundle.RealmID]map[bundle.RoleName]*role
	maintainRoles    map[bundle.RealmID]bundle.RoleName
	denials          []denial
	hasMaintainRoles bool
	usesRealm        bool

	// These are counted against the limits. tooLarge is set once one is passed.
	roles, grants int
	permissions   map[bundle.Permission]bool
	tooLarge      error

	notes   []string
	remarks []remark
	// failures counts the errors, and errs has the first few of them.
	errs     []error
	failures int
}

type role struct {
	permissions []bundle.Permission
	// sheet is the last sheet so far that has the role.
	sheet *grid
}

const needsRealm = "the table names no realm: say which it is with --realm, such as --realm '!site.template.course'"

func (r *reader) err() error {
	if r.failures == 0 && len(r.realms) == 0 {
		const empty = "it holds no grants: it needs a header of realm, role and permission, " +
			"or roles across the top and permissions down the side"
		return errors.New(strings.Join(append([]string{empty}, r.notes...), "\n"))
	}
	if r.failures > maxErrors {
		r.errs = append(r.errs, fmt.Errorf("and %d more", r.failures-maxErrors))
	}
	return errors.Join(r.errs...)
}

func (r *reader) addRealm(id bundle.RealmID) {
	if r.realms[id] == nil {
		r.realms[id] = map[bundle.RoleName]*role{}
	}
	if len(r.realms) > maxRoles {
		r.tooLarge = tooMany(maxRoles, "realms")
	}
}

// addRole returns a role, and adds it first if it is new.
func (r *reader) addRole(g *grid, realm bundle.RealmID, name bundle.RoleName) *role {
	r.addRealm(realm)
	found := r.realms[realm][name]
	if found == nil {
		found = &role{sheet: g}
		r.realms[realm][name] = found
		r.roles++
	}
	if r.roles > maxRoles {
		r.tooLarge = tooMany(maxRoles, "roles")
	}
	if found.sheet != g {
		found.sheet = g
		describe := func() string { return quote(string(name)) + " of " + quote(string(realm)) }
		r.remark(sharedRole, describe)
	}
	return found
}

func (r *reader) grant(to *role, p bundle.Permission) {
	to.permissions = append(to.permissions, p)
	r.grants++
	r.permissions[p] = true
	switch {
	case r.grants > maxGrants:
		r.tooLarge = tooMany(maxGrants, "grants")
	case len(r.permissions) > maxPermissions:
		r.tooLarge = tooMany(maxPermissions, "different permissions")
	}
}

func (r *reader) bundle() *bundle.Bundle {
	b := &bundle.Bundle{Realms: map[bundle.RealmID]bundle.Realm{}}
	for id, roles := range r.realms {
		realm := bundle.Realm{MaintainRole: r.maintainRoles[id], Roles: map[bundle.RoleName]bundle.Role{}}
		for name, role := range roles {
			realm.Roles[name] = bundle.Role{Permissions: bundle.NewSet(role.permissions...)}
		}
		b.Realms[id] = realm
	}
	return b
}
