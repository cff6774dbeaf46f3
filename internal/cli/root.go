package cli

import "github.com/spf13/cobra"

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "realmc",
		Short: "Permissions as code for Sakai",
		Long: `realmc compiles, checks, compares and deploys Sakai permissions.

` + sourcesHelp + `

Exit codes:
  0  the command succeeded, or the answer is yes
  1  the answer is no: there are findings, an assert failed, or access is denied
  2  the command could not run`,
		Example: `  realmc init my-policy
  realmc lint my-policy
  realmc diff sakai:25 my-policy`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentPreRunE = a.guardOutputs
	root.SetFlagErrorFunc(usageError)
	choiceFlag(root, root.PersistentFlags(), &a.color, "color", "when to use colour", "auto", "always", "never")
	groups := []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Write", []*cobra.Command{
			a.initCommand(), a.importCommand(), a.permissionsCommand(),
			a.fmtCommand(), a.compileCommand(), a.lspCommand(),
		}},
		{"Check", []*cobra.Command{a.lintCommand(), a.rulesCommand(), a.testCommand()}},
		{"Review", []*cobra.Command{
			a.diffCommand(), a.canCommand(), a.whoCommand(), a.userCommand(), a.matrixCommand(),
		}},
		{"Deploy", []*cobra.Command{
			a.planCommand(), a.applyCommand(), a.verifyCommand(), a.undoCommand(), a.auditCommand(),
		}},
	}
	for _, group := range groups {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.AddCommand(a.versionCommand())
	return root
}

const sourcesHelp = `A SOURCE is one of:
  a folder or .hcl file    a policy; the default is the current folder
  git:REV[:PATH]           a source as it was at a git revision
  sakai:25                 a stock release: 2.4, 22, 23 or 25
  x.json, or -             a bundle, as "realmc compile" writes it
  x.sql, x.sql.gz          a dump, or one of Sakai's install scripts
  x.csv, x.tsv, x.xlsx     rows of realm, role and permission, or a matrix
  mysql://USER@HOST/DB     a live database; also mariadb://, jdbc: or a
                           sakai.properties file. The password may be in the
                           environment variable REALMC_DB_PASSWORD.`
