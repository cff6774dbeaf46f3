package source

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/testutil"
)

// These sources all give annc.read to Student in the helper, and nothing else.
const (
	helperHCL = "helper {\n  role \"Student\" { grant = [\"annc.read\"] }\n}\n"
	helperCSV = "realm,role,permission\n!site.helper,Student,annc.read\n"
	helperSQL = `CREATE TABLE SAKAI_REALM (REALM_KEY int, REALM_ID varchar(255), MAINTAIN_ROLE int);
INSERT INTO SAKAI_REALM (REALM_KEY, REALM_ID, MAINTAIN_ROLE) VALUES (1, '!site.helper', NULL);
INSERT INTO SAKAI_REALM_FUNCTION VALUES (3, 'annc.read');
INSERT INTO SAKAI_REALM_ROLE VALUES (2, 'Student');
INSERT INTO SAKAI_REALM_RL_FN VALUES (1, 2, 3);
`
)

// newOpener returns an opener in an empty folder, and the notes and warnings that it gives.
func newOpener(t *testing.T) (Opener, *[]string) {
	t.Chdir(t.TempDir())
	var said []string
	hear := func(message string) { said = append(said, message) }
	return Opener{Notify: hear, Warn: hear, Usage: &Usage{}}, &said
}

func gzipped(t *testing.T, content string) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte(content)); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

// utf16LE encodes ASCII, with a byte-order mark.
func utf16LE(ascii string) string {
	return "\xff\xfe" + strings.Join(strings.Split(ascii, ""), "\x00") + "\x00"
}

func wantHelper(t *testing.T, s *Source, want ...bundle.Permission) {
	t.Helper()
	got := s.Bundle.Realms[bundle.Helper].Roles["Student"].Permissions
	if len(s.Bundle.Realms) != 1 || !slices.Equal(got, want) {
		t.Errorf("Student has %v, in %d realms; want %v in one", got, len(s.Bundle.Realms), want)
	}
}

func TestEachKindOfFileGivesTheSameRealms(t *testing.T) {
	for path, content := range map[string]string{
		"policy.hcl":  helperHCL,
		"grants.csv":  helperCSV,
		"GRANTS.TSV":  strings.ReplaceAll(helperCSV, ",", "\t"),
		"dump.sql":    helperSQL,
		"dump.sql.gz": gzipped(t, helperSQL),
		"packed.sql":  gzipped(t, helperSQL),
		"windows.sql": utf16LE(helperSQL),
		"script.sql":  strings.Replace(helperSQL, "VALUES (1, 2, 3)", "SELECT 1, 2, 1 + 2", 1),
	} {
		t.Run(path, func(t *testing.T) {
			o, _ := newOpener(t)
			testutil.WriteFile(t, path, content)
			s, err := o.Open(t.Context(), path)
			if err != nil {
				t.Fatal(err)
			}
			wantHelper(t, s, "annc.read")
		})
	}
}

func TestABundleOnStandardInput(t *testing.T) {
	var content bytes.Buffer
	if err := testutil.Compile(t, helperHCL).Bundle.Write(&content); err != nil {
		t.Fatal(err)
	}
	o, _ := newOpener(t)
	o.Stdin = &content
	s, err := o.Open(t.Context(), "-")
	if err != nil {
		t.Fatal(err)
	}
	wantHelper(t, s, "annc.read")
}

func TestThenRunsAScriptOnACopy(t *testing.T) {
	const script = `INSERT INTO SAKAI_REALM_FUNCTION (FUNCTION_NAME) VALUES ('annc.new');
UPDATE SAKAI_REALM_RL_FN
SET FUNCTION_KEY = (SELECT FUNCTION_KEY FROM SAKAI_REALM_FUNCTION WHERE FUNCTION_NAME = 'annc.new');`
	for path, content := range map[string]string{"policy.hcl": helperHCL, "dump.sql": helperSQL} {
		t.Run(path, func(t *testing.T) {
			o, _ := newOpener(t)
			testutil.WriteFile(t, path, content)
			o.Then = []string{testutil.WriteFile(t, "change.sql", script)}
			after, err := o.Open(t.Context(), path)
			if err != nil {
				t.Fatal(err)
			}
			wantHelper(t, after, "annc.new")
			before, err := o.AsItIs().Open(t.Context(), path)
			if err != nil {
				t.Fatal(err)
			}
			wantHelper(t, before, "annc.read")
		})
	}
}

func TestWhatCannotBeOpened(t *testing.T) {
	packed := gzipped(t, helperSQL)
	for _, c := range []struct{ spec, content, says string }{
		{spec: "", says: "cannot be an empty string"},
		{spec: "missing.hcl", says: "cannot read missing.hcl"},
		{spec: "sakai:24", says: `no built-in release "sakai:24"`},
		{spec: "notes.txt", content: "x", says: "cannot tell what notes.txt holds"},
		{spec: "bundle.json", content: "[", says: "bundle.json: "},
		{spec: "cut.sql.gz", content: packed[:len(packed)/2], says: "cut short"},
	} {
		t.Run(c.spec, func(t *testing.T) {
			o, _ := newOpener(t)
			if c.content != "" {
				testutil.WriteFile(t, c.spec, c.content)
			}
			_, err := o.Open(t.Context(), c.spec)
			if err == nil || !strings.Contains(err.Error(), c.says) {
				t.Errorf("the error is %v, want one with %q", err, c.says)
			}
		})
	}
}

func TestAFlagThatNoSourceUsesIsAnError(t *testing.T) {
	const noRealm = "role,permission\nStudent,annc.read\n"
	for name, c := range map[string]struct {
		flags         Opener
		path, content string
		refused       string
	}{
		"a catalog for a sheet":  {Opener{Catalog: "sakai:23"}, "a.csv", helperCSV, ""},
		"a catalog for a policy": {Opener{Catalog: "sakai:23"}, "a.hcl", helperHCL, "--catalog"},
		"a realm that is needed": {Opener{Realm: bundle.Helper}, "a.csv", noRealm, ""},
		"a realm for a policy":   {Opener{Realm: bundle.Helper}, "a.hcl", helperHCL, "--realm"},
		"a database for a sheet": {Opener{Database: "sakai"}, "a.csv", helperCSV, "--database"},
	} {
		t.Run(name, func(t *testing.T) {
			o, _ := newOpener(t)
			o.Catalog = c.flags.Catalog
			o.Realm = c.flags.Realm
			o.Database = c.flags.Database
			_, err := o.OpenOnly(t.Context(), testutil.WriteFile(t, c.path, c.content))
			want := "<nil>"
			if c.refused != "" {
				want = c.refused + " cannot be used with " + c.path
			}
			if !strings.HasPrefix(fmt.Sprint(err), want) {
				t.Errorf("the error is %v, want %s", err, want)
			}
		})
	}
}

func TestAnInferredReleaseIsNamedOnceIfItMatters(t *testing.T) {
	for name, c := range map[string]struct {
		use     ReleaseUse
		catalog bundle.Release
		notes   int
	}{
		"it does not matter":     {},
		"it is shown":            {use: ReleaseUse{Shown: true}, notes: 1},
		"it is given":            {use: ReleaseUse{Shown: true}, catalog: "sakai:23"},
		"a permission of all":    {use: ReleaseUse{Asked: "annc.read"}},
		"a permission of no one": {use: ReleaseUse{Asked: "annc.raed"}, notes: 1},
	} {
		t.Run(name, func(t *testing.T) {
			o, said := newOpener(t)
			o.Release = c.use
			o.Catalog = c.catalog
			path := testutil.WriteFile(t, "a.csv", helperCSV)
			for range 2 {
				if _, err := o.Open(t.Context(), path); err != nil {
					t.Fatal(err)
				}
			}
			if got := strings.Count(strings.Join(*said, "\n"), "a.csv seems to be sakai:25"); got != c.notes {
				t.Errorf("it said %q, want %d notes", *said, c.notes)
			}
		})
	}
}
