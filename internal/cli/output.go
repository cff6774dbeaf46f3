package cli

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/atomicfile"
	"github.com/realmc/realmc/internal/report"
)

// output is the --format and -o flags of a command that reports.
type output struct {
	format report.Format
	file   string
}

func (o *output) flags(cmd *cobra.Command, formats ...report.Format) {
	choiceFlag(cmd, cmd.Flags(), &o.format, "format", "the output format", formats...)
}

func (o *output) fileFlag(cmd *cobra.Command, usage string) {
	outputFlag(cmd, &o.file, fileOrStdout, "output", "o", usage)
}

// allowPolicyFile lets -o name a new file inside a policy, if the format is HCL. It must run before guardOutputs.
func (o *output) allowPolicyFile(cmd *cobra.Command) {
	if o.format == report.HCL {
		cmd.Flags().Lookup("output").Value = outputPath{path: &o.file, kind: policyOrStdout}
	}
}

// flagsWithFile is for commands whose text stays on the screen when -o is given.
func (o *output) flagsWithFile(cmd *cobra.Command, formats ...report.Format) {
	o.flags(cmd, formats...)
	o.fileFlag(cmd, "write the chosen format to `FILE`, and print text")
}

// formatFromFile lets the extension of -o choose one of the formats, unless --format was given.
func (o *output) formatFromFile(cmd *cobra.Command, formats []report.Format) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(o.file), "."))
	format := report.Format(extension)
	if extension == "md" {
		format = report.Markdown
	}
	if !cmd.Flags().Changed("format") && slices.Contains(formats, format) {
		o.format = format
	}
}

// isStdout reports whether the value of -o stands for standard output.
func isStdout(file string) bool { return file == "" || file == "-" }

// report prints the chosen format. With -o, it writes that format to the file, and prints text.
func (a *app) report(o output, write func(*report.Printer, report.Format)) error {
	if !isStdout(o.file) {
		if err := a.write(o.file, func(p *report.Printer) { write(p, o.format) }); err != nil {
			return err
		}
		o.format = report.Text
	}
	return a.print(func(p *report.Printer) { write(p, o.format) })
}

// write sends a result to a file, or to standard output if there is none.
func (a *app) write(file string, render func(*report.Printer)) error {
	if isStdout(file) {
		return a.print(render)
	}
	return atomicfile.Write(file, func(w io.Writer) error {
		p := report.NewPrinter(w, false)
		render(p)
		return p.Err()
	})
}
