package report_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/text"
)

func auditOf(t *testing.T, r *audit.Report, format report.Format) string {
	t.Helper()
	return render(t, func(p *report.Printer) { p.Audit(format, r, false) })
}

func smallAudit() *audit.Report {
	return &audit.Report{
		Database: "mysql://db/sakai",
		Date:     time.Date(2026, 3, 4, 5, 6, 0, 0, time.UTC),
		Titles:   map[bundle.SiteID]string{"A": "Algebra", "B": "Botany"},
		Notes:    []string{"Not audited: the templates."},
		Violations: []*audit.Item{{
			Finding:       audit.Finding{Kind: audit.Cannot, Of: sakaidb.OfSite, Name: "a", Permission: "asn.grade"},
			Message:       "Student has asn.grade",
			Audience:      audit.Members,
			People:        new(30),
			PeopleByRealm: []int{10, 25},
			Realms:        []bundle.RealmID{"/site/A", "/site/B"},
			Sites:         []bundle.SiteID{"A", "B"},
		}},
		Drift: []*audit.Item{{
			Finding: audit.Finding{Kind: audit.Added, Of: sakaidb.OfSite, Permission: "chat.new"},
			Message: "gave Student chat.new",
			Realms:  []bundle.RealmID{"/site/A"},
			Sites:   []bundle.SiteID{"A"},
		}},
	}
}

// hostileAudit has a hostile name in every place that a database or a policy fills.
func hostileAudit() *audit.Report {
	r := &audit.Report{Policy: hostileNames[1], Database: hostileNames[0], Titles: map[bundle.SiteID]string{}}
	for _, name := range hostileNames {
		r.Titles[bundle.SiteID(name)] = name
		r.Notes = append(r.Notes, name)
		r.Violations = append(r.Violations, &audit.Item{
			Finding:     audit.Finding{Kind: audit.Lint, Of: sakaidb.OfSite, Name: name, Role: bundle.RoleName(name)},
			Message:     name,
			Permissions: bundle.NewSet(bundle.Permission(name), "b"),
			GivenBy:     []bundle.RealmID{bundle.RealmID(name)},
			Realms:      []bundle.RealmID{bundle.RealmID(name)},
			Sites:       []bundle.SiteID{bundle.SiteID(name)},
		})
	}
	return r
}

func TestAuditInChromium(t *testing.T) {
	shown := func(selector string) string {
		return fmt.Sprintf(
			`[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility()).map((e) => e.textContent)`,
			selector)
	}
	b := openBrowser(t)
	b.show(auditOf(t, smallAudit(), report.HTML))
	b.want(shown("dd")+".slice(0, 3)", "mysql://db/sakai,,2026-03-04 05:06 UTC")
	b.want(shown("li, h2, .reach, .message, .examples"), "Not audited: the templates.,"+
		"Violations,30 people,Student has asn.grade,Botany; Algebra,Drift,gave Student chat.new,Algebra")
	b.want(`performance.getEntriesByType("resource").length`, "0")
	b.want(shown("td"), "")
	b.do(chromedp.Click(chromedp.CSS("#violations summary")))
	b.want(shown("td"), "Botany,/site/B,25,Algebra,/site/A,10")
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "ALGEBRA grade"))
	b.want(shown("h3, .message, td"), "Student has asn.grade,Algebra,/site/A,10")
	b.want(`document.getElementById("count").value`, "1 of 2 findings")

	large := smallAudit()
	for i := range 600 {
		large.Drift[0].Realms = append(large.Drift[0].Realms, bundle.RealmID(fmt.Sprint("/site/S", i)))
		large.Drift[0].Sites = append(large.Drift[0].Sites, "")
	}
	b.show(auditOf(t, large, report.HTML))
	b.want(`(dispatchEvent(new Event("beforeprint")), `+shown("tbody tr")+".length)", "502")
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "S599"))
	b.want(shown(".unlisted")+`[0].slice(0, 28)`, "Not listed: 101 more realms.")

	b.show(auditOf(t, hostileAudit(), report.HTML))
	b.want(`[document.images.length, document.scripts.length, document.title]`, "0,1,Audit: "+hostileNames[0])
	b.want(shown(".message")+"[1]", hostileNames[1])
}

func openAuditBook(t *testing.T, r *audit.Report) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(auditOf(t, r, report.XLSX)))
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func TestAuditAsAWorkbook(t *testing.T) {
	book := openAuditBook(t, smallAudit())
	if got := book.GetSheetList(); !slices.Equal(got, []string{"Summary", "Violations", "Drift"}) {
		t.Errorf("the sheets are %q", got)
	}
	for cell, want := range map[[2]string]string{
		{"Summary", "B2"}: "mysql://db/sakai", {"Summary", "B4"}: "2026-03-04 05:06 UTC",
		{"Violations", "C3"}: "Botany", {"Violations", "F3"}: "/site/B", {"Violations", "J3"}: "25",
		{"Drift", "I2"}: "chat.new",
	} {
		if got, err := book.GetCellValue(cell[0], cell[1]); err != nil || got != want {
			t.Errorf("%s is %q, %v; want %q", cell, got, err, want)
		}
	}

	book = openAuditBook(t, hostileAudit())
	for i, name := range hostileNames {
		for _, column := range "BCFGKL" {
			cell := fmt.Sprint(string(column), i+2)
			value, _ := book.GetCellValue("Violations", cell)
			kind, _ := book.GetCellType("Violations", cell)
			if value != text.Visible(name) || kind != excelize.CellTypeInlineString {
				t.Errorf("%s is %q of the type %d, want the text %q", cell, value, kind, name)
			}
		}
	}
}

func TestNamesStayInTheCommentsOfARemedy(t *testing.T) {
	r := hostileAudit()
	remedy := &audit.Remedy{Pending: hostileNames}
	for _, item := range r.Violations {
		remedy.Unmended = append(remedy.Unmended, audit.Unmended{Item: item, Why: item.Message})
	}
	hcl := render(t, func(p *report.Printer) { p.Remedy(r, remedy) })
	for line := range strings.Lines(hcl) {
		if line != "\n" && !strings.HasPrefix(line, "# ") || strings.ContainsAny(line, "\x1b\u202e") {
			t.Errorf("the line %q", line)
		}
	}
	testutil.Compile(t, "helper {}\n"+hcl)
}
