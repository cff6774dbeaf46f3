package cli_test

import (
	"archive/zip"
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/realmc/realmc/internal/testutil"
)

func TestReferenceSheets(t *testing.T) {
	t.Parallel()
	rows := compiled(t, reference("umich.grants.tsv"))
	same(t, "rows", testutil.GrantTable(t, "umich.grants.tsv"), testutil.Grants(rows))
	same(t, "matrix", testutil.Grants(rows, "!site.template.course"),
		testutil.Grants(compiled(t, reference("umich-course.matrix.csv"), "--realm", "!site.template.course")))
	importsExactly(t, reference("umich-course.matrix.csv"), "--realm", "!site.template.course")
	for name, want := range map[string]string{
		"umich":     "2.1",
		"sakai24":   "2.4",
		"sakai-2.4": "2.4",
		"sakai-22":  "22",
		"sakai-23":  "23",
		"sakai-25":  "25",
	} {
		realmc(t, 0, "compile", reference(name+".grants.tsv")).says(t, "seems to be sakai:"+want+",")
	}
	realmc(t, 0, "compile", file(t, "x.csv", "realm,role,permission\n!r,a,asn.new")).says(t, "seems to be sakai:25")
	equal(t, "release", "sakai:22",
		string(compiled(t, reference("umich.grants.tsv"), "--catalog", "sakai:22").Catalog.Release))
	realmc(t, 0, "diff", "--exit-code", "sakai:25", reference("sakai-25.grants.tsv"))
}

func TestWhatMatrixWritesReadsBack(t *testing.T) {
	t.Parallel()
	odd := file(t, "odd.json",
		`{"format": 1, "realms": {"odd": {"roles": {"=1+1": {"permissions": ["@a.b", "'-c"]}, "Description":`+
			` {"permissions": []}, "Técnico, \"x\"": {"permissions": ["d.e"]}}}}}`)
	for _, source := range []string{reference("campus.sql.gz"), odd} {
		for _, name := range []string{"m.csv", "m.xlsx"} {
			path := filepath.Join(t.TempDir(), name)
			realmc(t, 0, "matrix", source, "-o", path)
			realmc(t, 0, "diff", "--exit-code", source, path)
			importsExactly(t, path)
		}
	}
}

func TestSheetsAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	const rows = "realm,role,permission\n!r,Técnico,annc.read\n!r,access,annc.new\n"
	want := []string{"!r\tTécnico\tannc.read", "!r\taccess\tannc.new"}
	for name, content := range map[string]string{
		"bom and crlf": "\uFEFF" + strings.ReplaceAll(rows, "\n", "\r\n"),
		"utf-16 tabs": encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(),
			strings.ReplaceAll(rows, ",", "\t")),
		"windows-1252": encode(t, charmap.Windows1252.NewEncoder(), strings.ReplaceAll(rows, ",", ";")),
		"decomposed":   strings.Replace(rows, "é", "e\u0301", 1),
		"sep line":     "sep=;\n" + strings.ReplaceAll(rows, ",", ";"),
		"titles, blanks": "Permissions, 2027\n\n,,\n Role , PERMISSION ,Realm\n\n Técnico ,annc.read\u00a0," +
			" \"!r\"\n,,\naccess,annc.new,!r\n",
		"sakai's columns": "\"REALM_ID\",\"ROLE_NAME\",\"FUNCTION_NAME\"\n!r,Técnico,annc.read\n!r,access,annc.new",
		"no realm":        "role,permission,allowed\nTécnico,annc.read,yes\nTécnico,annc.new,no\naccess,annc.new,1\n",
		"matrix": "Our roles\n\nPermission,Description,Técnico,access\n" +
			"Announcements\nannc.read,Read,✓,\nannc.new,Post,0,Yes\n",
		"untitled matrix": "2.4;Técnico;access\nannc.read;x;-\nannc.new;;1\n",
		"merged realms":   ",!r,\n,Técnico,access\nannc.read,X,\nannc.new,,X\n",
		"realms by title": "Permission,!r,!r\n,Técnico,access\nannc.read,X,\nannc.new,,X\n",
	} {
		t.Run(name, func(t *testing.T) {
			args := []string{file(t, "x.csv", content)}
			if name == "no realm" || strings.HasSuffix(name, "matrix") {
				args = append(args, "--realm", "!r")
			}
			same(t, "grants", want, testutil.Grants(compiled(t, args...)))
		})
	}

	book := excelize.NewFile()
	for cell, value := range map[string]any{
		"B2": "Permission",
		"C2": "Técnico",
		"D2": "access",
		"B4": "annc.read",
		"C4": true,
		"D4": false,
		"B5": "annc.new",
		"D5": 1,
	} {
		if err := book.SetCellValue("Sheet1", cell, value); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "x.xlsx")
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	same(t, "workbook", want, testutil.Grants(compiled(t, path, "--realm", "!r")))
}

func TestAmbiguousSheetsAreRefused(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{
		",!r,!r\nPermission,a,b\nannc.read,X,maybe\n":         `cell C3: "maybe" is neither yes nor no`,
		",!r,!r\nPermission,a,b\nannc.read,✗,\n":              "cell B3",
		",!r,!r\nPermission,a,a\nannc.read,X,\n":              "has a column already",
		",!r\nPermission,a\nannc.read,X\nannc.read,\n":        "an earlier row says otherwise",
		",!r\nPermission,a\n,X\n":                             "marks and no permission",
		",!r\nPermission,a\nannc.read,X,X\n":                  "a column that has no role",
		"Permission,a\nannc.read,X\n":                         "--realm",
		"realm,role,permission\n!r,a,x.y\n,a,x.z\n":           "cell A3: the realm is missing",
		"realm,role,permission\n!r,Doe, J,x.y\n":              "wider than the header",
		"realm,role,permission\n!r,a,x.y\n!r,a":               "cut short",
		"realm,role,permission\n!r,\"a,x.y\n":                 "line 2: a quote",
		"realm,role,permission,function\n!r,a,x.y,x.z\n":      "two columns mean",
		"realm,role,permission\n!r,é,a.b\n!r,\xe9,a.b":        "not UTF-8",
		"realm,role,permission\n":                             "holds no grants",
		"\xff\xfe\x00\x00r\x00\x00\x00e\x00\x00\x00a\x00\x00": "UTF-32",
	} {
		realmc(t, 2, "compile", file(t, "x.csv", content)).says(t, want)
	}
	realmc(t, 2, "compile", file(t, "x.xlsx", "not a workbook")).says(t, "cannot be opened as a workbook")

	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	w, _ := archive.Create("xl/worksheets/sheet1.xml")
	if _, err := w.Write(make([]byte, 65<<20)); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	realmc(t, 2, "compile", file(t, "x.xlsx", bomb.String())).says(t, "at most 64 MiB unpacked")
}

func TestSheetsThatHideOrAddSomething(t *testing.T) {
	t.Parallel()
	const realm = "!site.template"
	grants := func(name string, flags ...string) []string {
		return testutil.Grants(compiled(t, append([]string{sample(name)}, flags...)...))
	}
	same(t, "nulls", []string{realm + "\taccess\tsite.visit"}, grants("null-cells.csv"))
	helper := compiled(t, sample("null-cells.csv")).Realms["!site.helper"]
	if len(helper.Roles) > 0 || helper.MaintainRole != "" {
		t.Errorf("the helper is %+v", helper)
	}

	same(t, "hidden sheet", []string{realm + "\tStudent\tsite.visit"}, grants("hidden-sheet.xlsx"))
	realmc(t, 0, "compile", sample("hidden-sheet.xlsx")).says(t, `"Old draft" is hidden`)

	realmc(t, 2, "compile", sample("formula-uncached.xlsx"), "--realm", realm).says(t, "cell B3", "formula")

	same(t, "merged mark", []string{realm + "\tInstructor\tannc.new", realm + "\tStudent\tannc.new"},
		having(grants("merged-mark.xlsx", "--realm", realm), "annc.new"))

	same(t, "total", []string{realm + "\tInstructor\tannc.new", realm + "\tInstructor\tannc.read"},
		grants("total-row.csv", "--realm", realm))
	realmc(t, 0, "compile", sample("total-row.csv"), "--realm", realm).says(t, `row 5 ("Total")`)
}
