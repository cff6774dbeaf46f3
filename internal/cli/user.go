package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/report"
)

func (a *app) userCommand() *cobra.Command {
	var permission bundle.Permission
	var typeName string
	var out output
	cmd := &cobra.Command{
		Use:   "user LOGIN [SOURCE]",
		Short: "Show a person's account, sites, roles and groups",
		Long: `User shows a person's account type, whether they are a superuser, and their
sites and groups. With --permission, it says where in those sites they have the
permission, and why.

` + sourcesHelp,
		Example: `  realmc user kim sakai.sql.gz
  realmc user kim --permission asn.submit mysql://reader@db/sakai`,
		Args: between(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			login := bundle.Login(args[0])
			if login == "" {
				return errors.New("a login cannot be empty")
			}
			a.sources.Release.Asked = string(permission)
			person, err := a.sources.OpenPerson(cmd.Context(), sourceArg(args, 1), login, permission != "")
			if err != nil {
				return err
			}
			var userType *bundle.Type
			if typeName != "" {
				userType = new(explain.TypeNamed(typeName))
			}
			if err := person.SetType(userType); err != nil {
				return err
			}
			profile, err := explain.User(person.Policy, person.Records, person.Subject, permission)
			if err != nil {
				return err
			}
			return a.print(func(p *report.Printer) { p.Profile(out.format, profile) })
		},
	}
	out.flags(cmd, report.Text, report.JSON)
	a.sourceFlags(cmd)
	stringFlag(cmd, &permission, "permission", "say where the person has this `PERMISSION`")
	stringFlag(cmd, &typeName, "user-type", "assume that the person's account has this `TYPE`")
	completeFlag(cmd, "permission", permissionWords)
	completeFlag(cmd, "user-type", typeWords(bundle.UserContext))
	return cmd
}
