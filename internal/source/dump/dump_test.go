package dump_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/dump"
)

const smallest = `INSERT INTO SAKAI_REALM VALUES (1, '!a', NULL, 1, 'x', 'x', NULL, NULL), ` +
	`(2, '/site/s', NULL, 1, 'x', 'x', NULL, NULL);
INSERT INTO SAKAI_REALM_FUNCTION VALUES (1, 'a.b');
INSERT INTO SAKAI_REALM_RL_FN VALUES (1, 1, 1), (2, 1, 1);
INSERT INTO SAKAI_REALM_ROLE VALUES (1, 'it''s \\ \'');
`

// Whatever the text, reading ends, and does not depend on the pieces in which the text arrives.
func FuzzRead(f *testing.F) {
	f.Add(smallest)
	f.Add("-- MySQL dump\n/*!40101 SET NAMES latin1 */;\n" + smallest +
		"INSERT INTO `SAKAI_SITE` (`SITE_ID`, `TYPE`) VALUES (0x73, _binary 'c'); -- Dump completed")
	f.Add("CREATE TABLE SAKAI_REALM_RL_GR (REALM_KEY int, USER_ID text, ROLE_KEY int, ACTIVE char(1), PRIMARY KEY" +
		" (a));\nREPLACE INTO s.SAKAI_REALM_RL_GR VALUES (1, N'u', 1, '1');\n" + smallest)
	f.Add("REM INSERTING\nSET DEFINE OFF\n" + smallest +
		"DELIMITER ;;\nINSERT INTO SAKAI_REALM_ROLE_DESC VALUES (1, 1, EMPTY_CLOB(), -1.5);")
	f.Fuzz(func(t *testing.T, text string) {
		read := func(wrap func(io.Reader) io.Reader) any {
			open := dump.File(func() (io.ReadCloser, error) { return io.NopCloser(wrap(strings.NewReader(text))), nil })
			state, err := open.Read(t.Context(), sakaidb.Selection{Survey: &sakaidb.Survey{}})
			if err != nil {
				return err.Error()
			}
			return state.Bundle().Realms
		}
		// The lexer reads a whole buffer ahead, so the text is put across a buffer's end.
		whole := read(iotest.DataErrReader)
		shifted := read(func(r io.Reader) io.Reader {
			return io.MultiReader(strings.NewReader(strings.Repeat(" ", 256<<10-len(text)/2%4096)),
				iotest.OneByteReader(r))
		})
		if d := cmp.Diff(whole, shifted); d != "" && !mayBeStandard(text) {
			t.Error(d)
		}
	})
}

// The dialect is told from the first buffer alone.
func mayBeStandard(text string) bool {
	upper := strings.ToUpper(text)
	return strings.Contains(upper, "VARCHAR") || strings.Contains(upper, "NEXT") ||
		strings.Contains(upper, "DEFINE") || strings.Contains(upper, "INSERTING")
}
