package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/planfile"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/report"
)

type planFlags struct {
	deployFlags
	against, undo, save    string
	dialect                sqlgen.Dialect
	exitCode, strict, gate bool
}

func (a *app) planCommand() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan [POLICY] --against SOURCE",
		Short: "Show what a deployment would change, or write it as SQL",
		Long: `Plan shows what apply would do, and changes nothing in the database.
With -o, it also writes the changes as an SQL script for a DBA.

` + sourcesHelp,
		Example: `  realmc plan --against mysql://reader@db.example.edu/sakai --backfill
  realmc plan my-policy --against sakai:25 -o plan.sql --undo undo.sql`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.plan(cmd.Context(), sourceArg(args, 0), f)
		},
	}
	f.add(cmd)
	f.out.flags(cmd, report.DiffFormats...)
	f.out.fileFlag(cmd, "write the SQL to `FILE`")
	requiredFlag(cmd, &f.against, "against", "the database, dump or other `SOURCE` to compare with")
	outputFlag(cmd, &f.undo, fileOnly, "undo", "", "write the SQL that undoes the changes to `FILE`")
	outputFlag(cmd, &f.save, fileOnly, "save", "", "save the plan in `FILE`, for apply --plan")
	cmd.Flags().BoolVar(&f.gate, "gate", false, "exit 1, and write nothing, if apply would refuse")
	choiceFlag(cmd, cmd.Flags(), &f.dialect, "dialect", "the server that the SQL is for", sqlgen.MySQL, sqlgen.Oracle)
	cmd.Flags().BoolVar(&f.exitCode, "exit-code", false, "exit 1 if there is anything to do")
	cmd.Flags().BoolVar(&f.strict, "strict", false, "exit 1 for any difference, even one that apply leaves alone")
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) plan(ctx context.Context, spec string, f planFlags) error {
	if f.out.file == "-" || f.undo == "-" || f.save == "-" {
		return errors.New("-o, --undo and --save each need a file of their own")
	}
	policy, err := f.open(ctx, a, spec)
	if err != nil {
		return err
	}
	against, err := a.sources.OpenTarget(ctx, f.against, policy, f.Options)
	if err != nil {
		return err
	}
	defer against.Close()
	if err := a.sources.CheckFlags(); err != nil {
		return err
	}
	target, err := against.Target(ctx)
	if err != nil {
		return err
	}
	plan, err := deploy.Make(ctx, policy, target, f.Options)
	if err != nil {
		return err
	}
	if err := plan.Judge(); err != nil {
		return err
	}
	if err := a.print(func(p *report.Printer) { p.Plan(f.out.format, plan, f.full) }); err != nil {
		return err
	}
	applyWouldRefuse := len(plan.Refusals) > 0 || len(plan.Blockers) > 0
	if f.gate && applyWouldRefuse {
		a.printStderr(func(p *report.Printer) { p.Gated(plan) })
		return errNo
	}
	if err := plan.Blocked(); err != nil {
		return err
	}
	files := planfile.Files{Script: f.out.file, Undo: f.undo, Saved: f.save, Dialect: f.dialect}
	if err := files.Write(plan, a.notify); err != nil {
		return err
	}
	if f.strict {
		return noIf(plan.Differs())
	}
	return noIf(f.exitCode && plan.HasWork())
}
