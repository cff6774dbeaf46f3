package cli_test

import (
	"bytes"
	"compress/gzip"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

func isTheCampus(t *testing.T, source string) {
	t.Helper()
	b := compiled(t, source)
	same(t, "grants", testutil.GrantTable(t, "campus.grants.tsv"), testutil.Grants(b))
	suspended, survives := b.Realms["!site.template.course"].Roles["Suspended"]
	if !survives || *suspended.Description != "Enrolled; no access, see policy 4(b)" ||
		b.Catalog.Release != "sakai:25" {
		t.Errorf("the role with no permissions is %+v, and the release %q", suspended, b.Catalog.Release)
	}
	equal(t, "superusers", map[bundle.Login]bundle.RoleName{"admin": "admin", "user000": "admin"},
		b.Realms[bundle.AdminSite].Members)
}

// The answers are those of Sakai's own query.
func decidesAsSakai(t *testing.T, source string, every int) {
	t.Helper()
	for i, row := range testutil.Table(t, "decisions.tsv") {
		if i%every == 0 {
			realmc(t, map[string]int{"true": 0, "false": 1}[row[4]], "can", row[3], source, "--user", row[0],
				"--user-type", row[1], "--site", row[2], "--catalog", "sakai:25")
		}
	}
}

func TestReferenceDumps(t *testing.T) {
	t.Parallel()
	for name, every := range map[string]int{"campus.sql.gz": 1, "campus-one-row-per-insert.sql.gz": 20} {
		isTheCampus(t, reference(name))
		decidesAsSakai(t, reference(name), every)
	}
	realmc(t, 2, "can", "site.visit", reference("campus.sql.gz"), "--site", "CHEM_100", "--user", "nobody").
		says(t, `no login "nobody"`)
	realmc(t, 2, "can", "site.visit", reference("campus.sql.gz"), "--site", "CHEM_999", "--user", "user001").
		says(t, "no such site")
}

func encode(t *testing.T, encoder interface{ String(string) (string, error) }, s string) string {
	t.Helper()
	s, err := encoder.String(s)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

const unrelated = `
CREATE TABLE notes (body text);
INSERT INTO notes VALUES ('INSERT INTO SAKAI_REALM VALUES (1,\'x\'); -- it''s; "text"'), (_binary 'ÿ\0'), (0xFF00);
DELIMITER ;;
CREATE TRIGGER t AFTER INSERT ON notes FOR EACH ROW BEGIN DELETE FROM SAKAI_REALM_RL_FN; ` +
	`INSERT INTO SAKAI_REALM_ROLE VALUES (99, 'x'); END;;
DELIMITER ;
`

func TestDumpsAsToolsWriteThem(t *testing.T) {
	t.Parallel()
	campus := mariadb.CampusSQL(t)
	inserts := regexp.MustCompile("(?ms)^INSERT INTO .*?;$").FindAllString(campus, -1)
	bare := strings.Join(inserts, "\n")
	rows := regexp.MustCompile("(?m)^INSERT INTO .*;$").
		FindAllString(testutil.ReadFile(t, reference("campus-one-row-per-insert.sql.gz")), -1)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	oracle := strings.NewReplacer("INSERT INTO `", `Insert into "SAKAI"."`, "`", `"`, `\'`, "''",
		"'2025-08-01 09:00:00'", "to_timestamp('01-AUG-25','DD-MON-RR')")
	for name, content := range map[string]string{
		"bom and crlf": "\uFEFF" + strings.ReplaceAll(campus, "\n", "\r\n"),
		"cr":           strings.ReplaceAll(campus, "\n", "\r"),
		"utf-16":       encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder(), campus),
		"latin1": encode(t, charmap.Windows1252.NewEncoder(),
			strings.Replace(campus, "SET NAMES utf8mb4", "SET NAMES latin1", 1)),
		"lower case":       regexp.MustCompile("`SAKAI_\\w+`").ReplaceAllStringFunc(campus, strings.ToLower),
		"unrelated tables": unrelated + campus + unrelated,
		"data alone":       strings.ReplaceAll(bare, "INSERT INTO ", "REPLACE INTO `my db`."),
		"any order":        strings.Join(rows, "\n"),
		"emptied first": "DELETE FROM SAKAI_REALM_RL_FN;\nTRUNCATE TABLE SAKAI_REALM;\nSTART TRANSACTION;\n" +
			bare + "\nCOMMIT;",
		"oracle": "REM INSERTING into SAKAI.SAKAI_REALM\nSET DEFINE OFF;\n" +
			oracle.Replace(strings.Join(rows, "\n")),
	} {
		t.Run(name, func(t *testing.T) {
			path := file(t, "x.sql", content)
			isTheCampus(t, path)
			decidesAsSakai(t, path, 100)
		})
	}
}

func TestDumpsThatAreNotWhole(t *testing.T) {
	t.Parallel()
	campus := mariadb.CampusSQL(t)
	cuts := []int{
		strings.Index(campus, "-- Dump completed"), strings.Index(campus, "DROP TABLE IF EXISTS `SAKAI_SITE`"),
		strings.Index(campus, "Dean") + 2,
	}
	for at := 500; at < len(campus); at += len(campus) / 60 {
		cuts = append(cuts, at)
	}
	path := filepath.Join(t.TempDir(), "x.sql")
	for _, at := range cuts {
		realmc(t, 2, "compile", testutil.WriteFile(t, path, campus[:at])).says(t, "cut short")
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(campus)); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	realmc(t, 2, "compile", file(t, "x.sql.gz", packed.String()[:packed.Len()-4])).says(t, "cut short")

	for want, content := range map[string]string{
		"not UTF-8":             encode(t, charmap.Windows1252.NewEncoder(), campus),
		"created a second":      strings.ReplaceAll(campus+campus, "DROP TABLE", "-- "),
		"SAKAI_REALM_ROLE lack": strings.Replace(campus, "(13,'Student'),\n", "", 1),
		"2 values for 3":        strings.Replace(campus, "(1,17,5)", "(1,17)", 1),
		"not a whole dump":      "CREATE TABLE other (a int);\nINSERT INTO other VALUES (1);",
		"NUL byte":              "\x00\x00\x00\x00\x01",
	} {
		realmc(t, 2, "compile", file(t, "x.sql", content)).says(t, want)
	}
}

func TestImport(t *testing.T) {
	t.Parallel()
	for _, source := range []string{
		reference("campus.sql.gz"), reference("umich.grants.tsv"), "sakai:2.4", "sakai:22",
		testutil.Path("examples", "campus"), testutil.Path("bundle", "testdata", "format1.json"),
	} {
		importsExactly(t, source)
	}

	dir := filepath.Join(t.TempDir(), "policy")
	lines := 0
	for path := range strings.Lines(realmc(t, 0, "import", reference("campus.sql.gz"), "--extends", "sakai:25", "-o",
		dir).stdout) {
		lines += strings.Count(testutil.ReadFile(t, strings.TrimSpace(path)), "\n")
	}
	if lines >= 150 {
		t.Errorf("the campus takes %d lines over stock", lines)
	}
	realmc(t, 2, "import", "sakai:25", "-o", dir).says(t, "has files in it")

	odd := file(t, "odd.json",
		`{"format": 1, "realms": {"!site.template.default": {"maintain_role": "Te\u0301c",
		"members": {"o'b\\": "T\u00e9c"}, "roles": {
		"Te\u0301c": {"permissions": ["a\u0301.b", "x.${y}", "$${z}%{w}", "annc.raed"],
			"description": "two\r\nlines\t\"\u200b\""},
		"T\u00e9c": {"permissions": ["a\u0301.b", "x.${y}", "$${z}%{w}", "annc.raed", "\u0301"]},
		"trailing ": {"permissions": []}}}}}`)
	importsExactly(t, odd)

	unwritable := filepath.Join(t.TempDir(), "policy")
	realmc(t, 2, "import",
		file(t, "x.json", `{"format": 1, "realms": {"r": {"roles": {"a\u200bb": {"permissions": []}}}}}`), "-o",
		unwritable).says(t, "U+200B", "nothing was written")
	if _, err := os.Stat(unwritable); err == nil {
		t.Error("a failed import left its folder")
	}
}
