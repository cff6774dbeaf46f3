package sqlscript

import (
	"errors"
	"maps"
	"slices"
	"strconv"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// RowsOf returns the rows that a database with the bundle's realms would have.
// The keys are made up, and a member's login serves as the member's id.
func RowsOf(b *bundle.Bundle) func(visit func(sakaidb.Table, sakaidb.Row) error) error {
	return func(visit func(sakaidb.Table, sakaidb.Row) error) error {
		w := &rowWriter{visit: visit, keys: map[sakaidb.Table]map[string]string{}}
		for i, id := range slices.Sorted(maps.Keys(b.Realms)) {
			w.realm(strconv.Itoa(i+1), id, b.Realms[id])
			if site, isSite := id.Site(); isSite {
				w.add(sakaidb.Sites, string(site), "", string(b.Sites[site].Type))
			}
		}
		// An install has rows for some permissions that nobody holds.
		for _, p := range slices.Sorted(maps.Keys(b.Catalog.Permissions)) {
			if b.Catalog.Permissions[p].Declared {
				w.key(sakaidb.Functions, string(p))
			}
		}
		return w.err
	}
}

type rowWriter struct {
	visit func(sakaidb.Table, sakaidb.Row) error
	// keys has the key of each role and permission so far, by table and name.
	keys map[sakaidb.Table]map[string]string
	err  error
}

// add writes a row that starts with the given values. Empty values, and the remaining columns, are NULL.
func (w *rowWriter) add(t sakaidb.Table, values ...string) {
	row := make(sakaidb.Row, len(t.Columns()))
	for i, value := range values {
		if value != "" {
			row[i] = []byte(value)
		}
	}
	w.err = errors.Join(w.err, w.visit(t, row))
}

// key returns the key of a role or a permission, and adds its row if it is new. The empty name has the empty key.
func (w *rowWriter) key(t sakaidb.Table, name string) string {
	if w.keys[t] == nil {
		w.keys[t] = map[string]string{"": ""}
	}
	key, known := w.keys[t][name]
	if !known {
		key = strconv.Itoa(len(w.keys[t]))
		w.keys[t][name] = key
		w.add(t, key, name)
	}
	return key
}

func (w *rowWriter) realm(key string, id bundle.RealmID, realm bundle.Realm) {
	maintainKey := w.key(sakaidb.RoleNames, string(realm.MaintainRole))
	w.add(sakaidb.Realms, key, string(id), "", maintainKey)
	for _, name := range slices.Sorted(maps.Keys(realm.Roles)) {
		role := realm.Roles[name]
		roleKey := w.key(sakaidb.RoleNames, string(name))
		for _, p := range role.Permissions {
			functionKey := w.key(sakaidb.Functions, string(p))
			w.add(sakaidb.Grants, key, roleKey, functionKey)
		}
		description := ""
		if role.Description != nil {
			description = *role.Description
		}
		providerOnly := "0"
		if role.ProviderOnly != nil && *role.ProviderOnly {
			providerOnly = "1"
		}
		if len(role.Permissions) == 0 || description != "" || providerOnly == "1" {
			w.add(sakaidb.Descriptions, key, roleKey, description, providerOnly)
		}
	}
	for _, login := range slices.Sorted(maps.Keys(realm.Members)) {
		const (
			active      = "1"
			notProvided = "0"
		)
		roleKey := w.key(sakaidb.RoleNames, string(realm.Members[login]))
		w.add(sakaidb.Members, key, string(login), roleKey, active, notProvided)
	}
}
