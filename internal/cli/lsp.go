package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/lsp"
)

func (a *app) lspCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Run the language server for an editor",
		Long: `An editor starts this command, and talks to it on standard input and output.
The editor then shows errors, lint findings and failed asserts as you type, and
offers completion, hover, navigation and quick fixes. See docs/editors.md.`,
		Example: "  realmc lsp",
		Args:    between(0, 0),
		RunE: func(*cobra.Command, []string) error {
			if isTerminal(a.stdin) {
				a.notify("this command waits for an editor's messages; press Ctrl-C to leave")
			}
			err := lsp.Serve(a.stdin, a.stdout, lsp.Options{Version: version(), Log: a.stderr})
			if errors.Is(err, lsp.ErrNoShutdown) {
				return errNo // the protocol asks for exit code 1
			}
			return err
		},
	}
	cmd.Flags().Bool("stdio", true, "has no effect; some editors add it")
	return cmd
}
