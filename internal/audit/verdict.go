package audit

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

// A verdict is a finding about a case.
type verdict struct {
	Finding
	// These two become the fields of an [Item].
	permissions  bundle.Set
	accountTypes []bundle.Type

	// causes are the rows that give too much.
	causes []cause
	// consulted are the realms whose members hold the role where the finding applies.
	consulted []source
	// latent is true if an account's realm gives something to a role that the account holds nowhere.
	latent bool
}

// A source is where a row is stored, seen from any realm of a case.
type source struct {
	slot slot
	// realm is set for policySlot.
	realm bundle.RealmID
}

type cause struct {
	source
	grant
}

type grant struct {
	role       bundle.RoleName
	permission bundle.Permission
}

// An itemKey is equal for the verdicts that make one item.
type itemKey struct {
	Finding
	permissions, accountTypes string
}

func (v *verdict) key() itemKey {
	types := ""
	if v.accountTypes != nil {
		types = "\x00" + text.Join(v.accountTypes, "\x00")
	}
	return itemKey{v.Finding, text.Join(v.permissions, "\x00"), types}
}

// add completes a verdict and adds it to the case, or to an earlier verdict of the same item.
func (c *roleCase) add(v *verdict) {
	v.Of = c.of
	v.SiteType = c.templateType
	v.Role = c.role
	isSameItem := func(old *verdict) bool { return old.Finding == v.Finding && old.key() == v.key() }
	i := slices.IndexFunc(c.verdicts, isSameItem)
	if i < 0 {
		c.verdicts = append(c.verdicts, v)
		return
	}
	old := c.verdicts[i]
	old.causes = lists.AppendNew(old.causes, v.causes...)
	old.consulted = lists.AppendNew(old.consulted, v.consulted...)
	old.latent = old.latent && v.latent
}
