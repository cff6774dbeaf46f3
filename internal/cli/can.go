package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/report"
)

func (a *app) canCommand() *cobra.Command {
	var q bundle.Question
	var inGroup, inWorkspace bool
	var block string
	var out output
	cmd := &cobra.Command{
		Use:   "can PERMISSION [SOURCE]",
		Short: "Decide one access question, and explain the answer",
		Long: `Can answers as Sakai would, gives the reasons, and exits 1 if the answer is no.
If you give no role, site or site type, the question is about the account alone.
That is how Sakai checks site.add, for example.

` + sourcesHelp,
		Example: `  realmc can asn.grade --role Student --site-type course
  realmc can site.add --user-type guest sakai:25
  realmc can content.new --user kim --site CHEM_101 --group "Lab A" --folder Reports sakai.sql.gz`,
		Args:              between(1, 2),
		ValidArgsFunction: completeFirst(permissionWords),
		RunE: func(cmd *cobra.Command, args []string) error {
			q.Permission = bundle.Permission(args[0])
			q.Place = explain.PlaceOf(q, inGroup, inWorkspace)
			q.SiteType = explain.TypeNamed(q.SiteType)
			q.UserType = explain.TypeNamed(q.UserType)
			if block != "" && q.Place == bundle.InSite && !cmd.Flags().Changed("site-type") {
				return explain.ErrNoKindOfSite
			}
			answer, err := a.answer(cmd.Context(), sourceArg(args, 1), block, q)
			if err != nil {
				return err
			}
			if err := a.print(func(p *report.Printer) { p.Answer(out.format, answer) }); err != nil {
				return err
			}
			return noIf(!answer.Allowed)
		},
	}
	out.flags(cmd, report.Text, report.JSON)
	a.sourceFlags(cmd)
	stringFlag(cmd, &q.Role, "role", "the person's `ROLE` in the site")
	stringFlag(cmd, &q.User, "user", "the person's `LOGIN`, to look up their roles in the source")
	stringFlag(cmd, &q.UserType, "user-type", "the person's account `TYPE`")
	stringFlag(cmd, &q.SiteType, "site-type", "ask about a new site of this `TYPE`")
	stringFlag(cmd, &q.Site, "site", "ask about the site with this `ID` or title")
	stringFlag(cmd, &q.Group, "group", "ask about an item that is limited to the group with this `ID` or title")
	stringFlag(cmd, &q.Realm, "in-realm", "ask about the realm with this `ID`, such as /content/public/")
	cmd.Flags().BoolVar(&q.AnySite, "any-site", false,
		"ask about access that applies in every existing site, whatever the site's own realm grants")
	stringFlag(cmd, &q.Folder, "folder", "ask about this `PATH` in the site's Resources")
	stringFlag(cmd, &q.Page, "page", "ask about the wiki page with this `NAME`")
	cmd.Flags().BoolVar(&q.Anonymous, "anonymous", false, "ask about someone who is not signed in")
	cmd.Flags().BoolVar(&inGroup, "in-group", false, "ask about an item limited to a new group that the person is in")
	cmd.Flags().BoolVar(&inWorkspace, "workspace", false, "ask about a new personal workspace")
	stringFlag(cmd, &block, "existing-sites",
		"ask about a site after the existing_sites block with this `NAME` has changed it")
	cmd.MarkFlagsMutuallyExclusive("in-group", "group", "workspace", "in-realm")
	completeFlag(cmd, "role", roleWords)
	completeFlag(cmd, "site-type", typeWords(bundle.SiteContext))
	completeFlag(cmd, "user-type", typeWords(bundle.UserContext))
	return cmd
}

// answer decides a question. If block is not empty, it asks about a site as that existing_sites block leaves it.
func (a *app) answer(ctx context.Context, spec, block string, q bundle.Question) (*explain.Answer, error) {
	a.sources.Release.Asked = string(q.Permission)
	s, err := a.sources.OpenFor(ctx, spec, &q)
	if err != nil {
		return nil, err
	}
	if block != "" {
		return explain.CanAfter(s.Policy, block, q)
	}
	return explain.Can(s.Policy, s.Records, q)
}
