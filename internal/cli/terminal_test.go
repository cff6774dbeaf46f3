package cli_test

import (
	"os"
	"strings"
	"testing"

	"golang.org/x/term"

	"github.com/realmc/realmc/internal/cli"
)

// newTerminal opens a new pseudo-terminal, or skips the test if the system has none.
func newTerminal(t *testing.T) *os.File {
	t.Helper()
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil {
		t.Skip("no pseudo-terminal:", err)
	}
	t.Cleanup(func() { terminal.Close() })
	if !term.IsTerminal(int(terminal.Fd())) {
		t.Skip("/dev/ptmx is not a terminal")
	}
	return terminal
}

func TestAWorkbookIsNotWrittenToATerminal(t *testing.T) {
	t.Parallel()
	for _, command := range []string{
		"matrix sakai:25 --realm !user.template --format xlsx",
		"matrix sakai:25 --realm !user.template --format xlsx -o -",
		"audit sakai:25 --against sakai:25 --format xlsx",
		"audit sakai:25 --against sakai:25 --format xlsx -o -",
	} {
		var stderr strings.Builder
		code := cli.Main(strings.Fields(command), strings.NewReader(""), newTerminal(t), &stderr)
		if code != 2 || !strings.Contains(stderr.String(), "a workbook cannot be shown in a terminal") {
			t.Errorf("realmc %s: exit %d, want 2 and a refusal:\n%s", command, code, &stderr)
		}
	}
}
