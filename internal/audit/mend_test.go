package audit_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/testutil/campus"
)

// mend returns an audit's remedy, and the file that is written for it.
func mend(t *testing.T, policy *compile.Policy, c *campus.Campus) (*audit.Remedy, string) {
	t.Helper()
	r, remedy, err := audit.Mend(policy, read(t, policy, c))
	if err != nil {
		t.Fatal(err)
	}
	var hcl bytes.Buffer
	p := report.NewPrinter(&hcl, false)
	p.Remedy(r, remedy)
	if p.Err() != nil {
		t.Fatal(p.Err())
	}
	return remedy, hcl.String()
}

// revoked returns a campus without what some blocks revoke from sites, which they name by plain ids.
func revoked(c campus.Campus, blocks []bundle.ExistingSites) *campus.Campus {
	c.Realms = slices.Clone(c.Realms)
	for _, block := range blocks {
		for _, id := range block.IDs {
			for i, realm := range c.Realms {
				name := string(realm.ID) + "/"
				if !strings.HasPrefix(name, "/site/"+id+"/") && !strings.HasPrefix(name, "/content/group/"+id+"/") {
					continue
				}
				c.Realms[i].Roles = maps.Clone(realm.Roles)
				for role, has := range realm.Roles {
					c.Realms[i].Roles[role] = has.Minus(block.Roles[role].Revoke)
				}
			}
		}
	}
	return &c
}

func unmended(remedy *audit.Remedy) []string {
	var items []*audit.Item
	for _, left := range remedy.Unmended {
		items = append(items, left.Item)
	}
	return lines(items)
}

func TestTheBlocksLeaveJustWhatTheyName(t *testing.T) {
	t.Parallel()
	asserts := assertBlock("a", "cannot", []bundle.RoleName{"Student", "Tutor"},
		bundle.Set{"annc.all.groups", "annc.new", "content.new", "gradebook.gradeSection", "site.visit"})
	policy := overStock(t, asserts)
	for seed := range *seeds {
		c := campus.New(seed)
		remedy, hcl := mend(t, policy, c)
		mended := overStock(t, asserts+hcl)
		blocks := mended.Bundle.ExistingSites
		if len(blocks) == 0 || strings.Contains(hcl, "grant = ") {
			t.Fatalf("seed %d:\n%s", seed, hcl)
		}
		after := revoked(*c, blocks)
		if d := cmp.Diff(lines(run(t, mended, after).Violations), unmended(remedy)); d != "" {
			t.Errorf("seed %d (-left +named):\n%s", seed, d)
		}
		// The same blocks are not written again, whether or not they have been applied.
		for _, state := range []*campus.Campus{after, c} {
			if again, _ := mend(t, mended, state); len(again.Blocks) > 0 {
				t.Errorf("seed %d: there is more to revoke: %+v", seed, again.Blocks)
			}
		}
	}
}

func TestWhatIsMended(t *testing.T) {
	t.Parallel()
	const (
		grades   = `role "Student" { grant = ["asn.grade"] }`
		announce = `role "Student" { grant = ["annc.new"] }`
	)
	site := func(id string, body ...string) string {
		return fmt.Sprintf("site %q {\ntype = \"course\"\n%s\n}\n", id, strings.Join(body, "\n"))
	}
	realm := func(id, body string) string { return fmt.Sprintf("realm %q {\n%s\n}\n", id, body) }
	cannot := func(role bundle.RoleName, permissions ...bundle.Permission) string {
		return assertBlock("a", "cannot", []bundle.RoleName{role}, permissions)
	}
	for name, c := range map[string]struct {
		database, policy string
		blocks           []string
		says             string
	}{
		"only the site at fault": {
			database: site("A", grades) + site("B"),
			blocks:   []string{"revoke-student-asn-grade [A] map[Student:{[] [asn.grade]}]"},
			says:     "no violation is left",
		},
		"an id that looks like a pattern": {
			database: site("A*", grades) + site("AB", announce),
			blocks:   []string{`revoke-student-asn-grade [A\*] map[Student:{[] [asn.grade]}]`},
		},
		"a name that is taken": {
			database: site("A", grades) + site("B", grades),
			policy: "existing_sites \"revoke-student-asn-grade\" {\nids = [\"B\"]\n" +
				"role \"Student\" { revoke = [\"asn.grade\"] }\n}",
			blocks: []string{"revoke-student-asn-grade-2 [A] map[Student:{[] [asn.grade]}]"},
			says:   "has not been applied yet",
		},
		"a row that all.groups hid": {
			database: site("A", `role "Student" { grant = ["annc.all.groups"] }`) + realm("/site/A/group/g", announce),
			policy: cannot("Student", "annc.all.groups", "annc.new") +
				"lint {\nrule \"learner-privilege\" { severity = \"off\" }\n}",
			blocks: []string{"revoke-student-annc-all-groups [A] map[Student:{[] [annc.all.groups annc.new]}]"},
		},
		"a hidden row goes too": {
			database: site("A", `role "Tutor" { grant = ["annc.all.groups", "annc.read"] }`) +
				realm("/site/A/group/g", `role "Tutor" { grant = ["annc.read"] }`),
			policy: cannot("Tutor", "annc.read"),
			blocks: []string{"revoke-tutor-annc-read [A] map[Tutor:{[] [annc.read]}]"},
			says:   "also removes rows that break nothing, from /site/A/group/g",
		},
		"the template gives it too": {
			database: site("A"),
			policy:   cannot("Student", "chat.new"),
			blocks:   []string{"revoke-student-chat-new [A] map[Student:{[] [chat.new]}]"},
			says:     "!site.template.course gives chat.new too",
		},
		"what the revoke breaks": {
			database: site("A"),
			policy:   cannot("Student", "chat.read"),
			blocks:   []string{"revoke-student-chat-read [A] map[Student:{[] [chat.read]}]"},
			says:     "new once the blocks are applied",
		},
		"the site's own row is sound": {
			database: site("A", `role ".auth" { grant = ["annc.read"] }`) +
				realm("/site/A/group/g", "role \"Tutor\" {}\nrole \".auth\" { grant = [\"annc.read\"] }"),
			policy: cannot("Tutor", "annc.read"),
			says:   "where it breaks nothing",
		},
		"the helper":      {database: site("A") + "helper {\n" + grades + "\n}", says: "!site.helper gives it"},
		"a declared site": {database: site("A", grades), policy: site("A"), says: "what the policy declares"},
		"a lockout":       {database: site("A"), policy: cannot("Instructor", "site.upd"), says: "allow_lockout"},
		"staff who join":  {database: site("A", `joiner_role = "Instructor"`), says: "change the site's joiner role"},
		"no site":         {database: realm("/site/A/group/g", grades), says: "so no block can select it"},
		"a calendar": {
			database: site("A") + realm("/calendar/calendar/A/main", `role ".anon" { grant = ["calendar.new"] }`),
			says:     "a block reaches only sites, groups and folders",
		},
		"a block grants it": {
			database: site("A"),
			policy:   "existing_sites \"x\" {\nids = [\"A\"]\n" + grades + "\n}",
			says:     `the block "x" grants it`,
		},
	} {
		remedy, hcl := mend(t, overStock(t, c.policy), deployed(overStock(t, c.database).Bundle))
		var blocks []string
		for _, block := range remedy.Blocks {
			blocks = append(blocks, fmt.Sprint(block.Name, " ", block.IDs, " ", block.Roles))
		}
		words := strings.Join(strings.Fields(strings.ReplaceAll(hcl, "#", "")), " ")
		if !slices.Equal(blocks, c.blocks) || !strings.Contains(words, c.says) {
			t.Errorf("%s: got %q, want %q and %q:\n%s", name, blocks, c.blocks, c.says, hcl)
		}
		overStock(t, c.policy+"\n"+hcl)
	}
}
