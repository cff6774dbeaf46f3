package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// An outputKind says what a flag that names an output accepts.
type outputKind int

const (
	// fileOrStdout takes "" and "-" for standard output.
	fileOrStdout outputKind = iota
	// fileOnly must name a file.
	fileOnly
	// journalFile may name a journal that exists.
	journalFile
	// policyOrStdout is fileOrStdout for an output that is HCL.
	policyOrStdout
)

// An outputPath is the value of a flag that names a file to write.
type outputPath struct {
	path *string
	kind outputKind
}

func (o outputPath) String() string { return *o.path }
func (o outputPath) Type() string   { return "string" }

func (o outputPath) Set(s string) error {
	if s == "" && o.kind != fileOrStdout {
		return errEmpty
	}
	*o.path = s
	return nil
}

// outputFlag adds a flag that names a file to write. Add every such flag this way, so that the guard sees it.
func outputFlag(cmd *cobra.Command, path *string, kind outputKind, name, shorthand, usage string) {
	cmd.Flags().VarP(outputPath{path: path, kind: kind}, name, shorthand, usage)
}

// guardOutputs runs before every command, and tells the guard about all outputs.
// The guard can then refuse to open a source that the command would overwrite.
func (a *app) guardOutputs(cmd *cobra.Command, args []string) error {
	if err := refuseURLs(cmd, args); err != nil {
		return err
	}
	err := a.guard.Streams(a.stdin, a.stdout, a.stderr)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if err == nil {
			err = a.guardFlag(flag)
		}
	})
	return err
}

func (a *app) guardFlag(flag *pflag.Flag) error {
	output, ok := flag.Value.(outputPath)
	if !ok {
		return nil
	}
	name := "--" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand
	}
	path := *output.path
	allowsStdout := output.kind == fileOrStdout || output.kind == policyOrStdout
	switch {
	case allowsStdout && isStdout(path):
		return nil
	case output.kind == policyOrStdout:
		return a.guard.Policy(name, path)
	case output.kind == journalFile:
		return a.guard.Journal(name, path)
	}
	return a.guard.Output(name, path)
}
