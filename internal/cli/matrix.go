package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/matrix"
	"github.com/realmc/realmc/internal/report"
)

type matrixFlags struct {
	matrix.Options
	out            output
	base, siteType string
}

func (a *app) matrixCommand() *cobra.Command {
	var f matrixFlags
	cmd := &cobra.Command{
		Use:   "matrix [SOURCE]",
		Short: "Write the table of roles by permissions",
		Long: `Matrix shows which role has which permission, in one realm, in one site type,
or in all realms. Without --format, the file extension of -o chooses the format.

` + sourcesHelp,
		Example: `  realmc matrix --site-type course
  realmc matrix --effective --base origin/main -o matrix.html`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.out.formatFromFile(cmd, report.MatrixFormats)
			return a.matrix(cmd.Context(), sourceArg(args, 0), f)
		},
	}
	f.out.flags(cmd, report.MatrixFormats...)
	f.out.fileFlag(cmd, "write to `FILE`")
	stringFlag(cmd, &f.Realm, "realm", "show the realm with this `ID`; also names the realm of a spreadsheet")
	stringFlag(cmd, &f.siteType, "site-type", "show the template that sites of this `TYPE` get")
	stringFlag(cmd, &f.base, "base", "mark what changed since the git revision `REV`")
	cmd.Flags().BoolVar(&f.Effective, "effective", false,
		"also show implied permissions, and those from !site.helper and .auth")
	a.sourceFlags(cmd)
	completeFlag(cmd, "realm", realmWords)
	completeFlag(cmd, "site-type", typeWords(bundle.SiteContext))
	return cmd
}

func (a *app) matrix(ctx context.Context, spec string, f matrixFlags) error {
	switch {
	case f.out.format == report.XLSX && isStdout(f.out.file) && isTerminal(a.stdout):
		return errors.New("a workbook cannot be shown in a terminal: add -o matrix.xlsx")
	case f.base != "" && (f.out.format == report.XLSX || f.out.format == report.CSV):
		return fmt.Errorf("the %s format cannot mark changes: with --base, use html, markdown or text", f.out.format)
	}
	if f.Realm != "" {
		a.sources.AskAbout(f.Realm)
	}
	pair, err := a.sources.OpenWithBase(ctx, f.base, spec)
	if err != nil {
		return err
	}
	if err := a.sources.CheckFlags(); err != nil {
		return err
	}
	f.Base = pair.Old.Policy
	f.Doubts = pair.Doubts
	if f.siteType != "" {
		f.SiteType = new(explain.TypeNamed(f.siteType))
	}
	m, err := matrix.Build(pair.New.Policy, f.Options)
	if err != nil {
		return err
	}
	return a.write(f.out.file, func(p *report.Printer) { p.Matrix(f.out.format, m) })
}
