package live

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A revision compares changes that a journal records, or their reverse, with the existing realms of today.
type revision struct {
	// pending is what the realms lack of the changes.
	pending batch
	// left are the roles that must stay as they are. notes say why.
	left  []siteRole
	notes []string
	// done are the roles that had their change already, or a part of it.
	done []siteRole
	// present are the realms that still exist, and gone counts the others.
	present []bundle.RealmID
	gone    int

	// names has the keys of roles and permissions.
	names *sakaidb.State
}

func (c *connection) revise(ctx context.Context, tx *sql.Tx, changes []*change) (*revision, error) {
	survey := sakaidb.Survey{Roles: []bundle.RoleName{}, Folders: true}
	for _, ch := range changes {
		survey.Roles = append(survey.Roles, ch.Role)
		survey.Permissions = survey.Permissions.Union(ch.Add).Union(ch.Remove)
	}
	first, last := keysOf(changes)
	state, err := c.session(tx).Survey(ctx, survey, first, last)
	if err != nil {
		return nil, err
	}
	realms := map[int64]sakaidb.SiteRealm{}
	for realm := range state.Surveyed {
		realms[realm.Key] = realm
	}

	r := &revision{names: state}
	var pending changeSet
	exists := map[bundle.RealmID]bool{}
	for _, ch := range changes {
		needed, err := c.whereNeeded(ctx, tx, ch)
		if err != nil {
			return nil, err
		}
		for i, id := range ch.Realms {
			// A later site of the same id has another key.
			realm := realms[ch.Keys[i]]
			exists[id] = realm.ID == id
			if !exists[id] {
				continue
			}
			rest, obstacle := ch.Pending(realm)
			if rest.Goes {
				obstacle = needed[realm.Key]
			}
			role := siteRole{Realm: id, Role: ch.Role}
			if obstacle != "" {
				r.left = append(r.left, role)
				note := fmt.Sprintf("%s: the role %s in %s, as %s.", deploy.LeftAlone, ch.Role, id, obstacle)
				r.notes = append(r.notes, note)
				continue
			}
			if len(rest.Add) < len(ch.Add) || len(rest.Remove) < len(ch.Remove) || rest.Goes != ch.Goes {
				r.done = append(r.done, role)
			}
			if rest.Rows() != (deploy.Rows{}) {
				pending.add(rest, realm)
			}
		}
	}
	r.pending.Changes = pending.changes
	for id, found := range exists {
		if found {
			r.present = append(r.present, id)
		} else {
			r.gone++
		}
	}
	slices.Sort(r.present)
	return r, nil
}

// whereNeeded finds the realms in which a role that is to be removed must stay, because it is in use
// or has another description. It returns the reasons by realm key.
func (c *connection) whereNeeded(ctx context.Context, tx *sql.Tx, ch *change) (map[int64]deploy.Obstacle, error) {
	needed := map[int64]deploy.Obstacle{}
	if !ch.Goes {
		return needed, nil
	}
	query := c.SQL("SELECT r.REALM_KEY, (%s) IS TRUE, %s FROM {REALM} r, {REALM_ROLE} o"+
		" WHERE r.REALM_KEY IN (%s) AND o.ROLE_NAME = %s",
		c.InUse(sqlgen.Joined), c.DescribedOtherwise(sqlgen.Joined, ch.Had),
		sakaidb.List(ch.Keys), sqlgen.Literal(c.Writer, ch.Role))
	var key int64
	var inUse, described bool
	err := sakaidb.Each(ctx, tx, query, nil, []any{&key, &inUse, &described}, func() error {
		if inUse {
			needed[key] = deploy.RoleInUse
		} else if described {
			needed[key] = deploy.RoleChanged
		}
		return nil
	})
	return needed, err
}

// carryOut writes what the realms lack of the changes, and reads it back. It returns what it found before it wrote.
func (c *connection) carryOut(ctx context.Context, tx *sql.Tx, changes []*change) (*revision, error) {
	r, err := c.revise(ctx, tx, changes)
	if err != nil || len(r.pending.Changes) == 0 {
		return r, err
	}
	if err := c.write(ctx, tx, r.names, r.pending.Changes); err != nil {
		return nil, err
	}
	stored, err := c.allStored(ctx, tx, r.names, r.pending.Changes)
	if err == nil && !stored {
		err = fmt.Errorf("the database did not store the rows of %s as given", r.pending.Changes[0].Realms[0])
	}
	return r, err
}

// allStored is the quick way to see that every realm has the changes: it only counts rows.
func (c *connection) allStored(ctx context.Context, tx *sql.Tx, names *sakaidb.State, changes []*change) (bool, error) {
	for _, ch := range changes {
		var conditions []string
		expect := func(t sakaidb.Table, where string, rows int) {
			conditions = append(conditions, fmt.Sprintf("(%s) = %d", c.countQuery(t, where), rows))
		}
		if len(ch.Add) > 0 {
			expect(sakaidb.Grants, grantsByFunction(names, ch, ch.Add), len(ch.Keys)*len(ch.Add))
		}
		if len(ch.Remove) > 0 {
			expect(sakaidb.Grants, grantsByFunction(names, ch, ch.Remove), 0)
		}
		if ch.Described != nil {
			expect(sakaidb.Descriptions, rolesOf(names, ch), len(ch.Keys))
		}
		if ch.Goes {
			expect(sakaidb.Descriptions, rolesOf(names, ch), 0)
		}
		var stored bool
		query := "SELECT " + sqlgen.And(append(conditions, "TRUE")...)
		err := tx.QueryRowContext(ctx, query).Scan(&stored)
		if err != nil || !stored {
			return false, err
		}
	}
	return true, nil
}

// reconcile carries out as much of the steps as it may, and returns what it did and left.
func (c *connection) reconcile(
	ctx context.Context, tx *sql.Tx, steps []deploy.Step, purpose deploy.Purpose,
) (deploy.Reconciliation, error) {
	state, err := c.session(tx).Read(ctx, deploy.SelectionFor(steps))
	if err != nil {
		return deploy.Reconciliation{}, err
	}
	r := deploy.Reconcile(steps, state, purpose)
	return r, c.runSteps(ctx, tx, r.Do, deploy.NeededNames(r.Do, nil))
}
