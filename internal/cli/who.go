package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/report"
)

func (a *app) whoCommand() *cobra.Command {
	var site bundle.SiteID
	var out output
	cmd := &cobra.Command{
		Use:   "who PERMISSION [SOURCE]",
		Short: "List who has a permission, and by what route",
		Long: `Who lists every role that has a permission, and where. Put a wildcard in quotes.
For a database or dump, it also counts the sites, groups and folders that grant
the permission although their template does not.
With --site, it lists the roles and the people that have it in one site.

` + sourcesHelp,
		Example: `  realmc who asn.grade
  realmc who 'gradebook.*' sakai:25
  realmc who asn.grade --site CHEM_101 sakai.sql.gz`,
		Args:              between(1, 2),
		ValidArgsFunction: completeFirst(permissionWords),
		RunE: func(cmd *cobra.Command, args []string) error {
			a.sources.Release.Asked = args[0]
			if site != "" {
				return a.whoInSite(cmd.Context(), args[0], sourceArg(args, 1), site, out.format)
			}
			return a.who(cmd.Context(), args[0], sourceArg(args, 1), out.format)
		},
	}
	out.flags(cmd, report.Text, report.JSON)
	a.sourceFlags(cmd)
	stringFlag(cmd, &site, "site", "list the roles and people of the site with this `ID` or title")
	return cmd
}

func (a *app) who(ctx context.Context, pattern, spec string, format report.Format) error {
	s, err := a.sources.OpenEverySite(ctx, spec)
	if err != nil {
		return err
	}
	holders, err := explain.Who(s.Policy, s.State, pattern)
	if err != nil {
		return err
	}
	return a.print(func(p *report.Printer) { p.Holders(format, holders, s.Bundle.Catalog) })
}

func (a *app) whoInSite(ctx context.Context, pattern, spec string, name bundle.SiteID, format report.Format) error {
	s, site, err := a.sources.OpenSite(ctx, spec, name)
	if err != nil {
		return err
	}
	holders, err := explain.WhoIn(s.Policy, s.Records, site, pattern)
	if err != nil {
		return err
	}
	return a.print(func(p *report.Printer) { p.SiteHolders(format, holders, s.Bundle.Catalog) })
}
