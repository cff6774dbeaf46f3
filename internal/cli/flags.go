package cli

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/policies"
)

// A choice is a flag that takes one of a few words.
type choice[S ~string] struct {
	value   *S
	choices []S
}

func (c choice[S]) String() string { return string(*c.value) }
func (c choice[S]) Type() string   { return "WORD" }

func (c choice[S]) Set(s string) error {
	if !slices.Contains(c.choices, S(s)) {
		return fmt.Errorf("use %s", text.Or(c.choices))
	}
	*c.value = S(s)
	return nil
}

// choiceFlag adds a flag whose default is the first choice. If the first choice is "", the flag has no default.
func choiceFlag[S ~string](cmd *cobra.Command, flags *pflag.FlagSet, value *S, name, usage string, choices ...S) {
	*value = choices[0]
	if *value == "" {
		choices = choices[1:]
	}
	flags.Var(choice[S]{value: value, choices: choices}, name, usage+": "+text.Or(choices))
	completeFlag(cmd, name, func() []S { return choices })
}

// stringFlag adds a flag of any string type, which refuses an empty value.
func stringFlag[S ~string](cmd *cobra.Command, value *S, name, usage string) {
	cmd.Flags().Func(name, usage, func(s string) error {
		if s == "" {
			return errEmpty
		}
		*value = S(s)
		return nil
	})
}

func requiredFlag(cmd *cobra.Command, value *string, name, usage string) {
	stringFlag(cmd, value, name, usage)
	_ = cmd.MarkFlagRequired(name) // fails only for a flag that does not exist
}

// errEmpty catches an unset shell variable, which would otherwise pass for a flag that was not given.
var errEmpty = errors.New("it cannot be empty")

func dateFlag(cmd *cobra.Command, value *time.Time, name, usage string) {
	cmd.Flags().Func(name, usage, func(s string) error {
		day, err := time.Parse(time.DateOnly, s)
		if err != nil {
			return errors.New("write it like 2027-06-30")
		}
		*value = day
		return nil
	})
}

// givenFlags returns those of the named flags that are on the command line, with their dashes.
func givenFlags(cmd *cobra.Command, names ...string) []string {
	var flags []string
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			flags = append(flags, "--"+name)
		}
	}
	return flags
}

// sourceFlags adds the flags that say how to read a source that has only rows.
// A command that defines its own --realm must pass it to the opener.
// Once its sources are open, the command must call CheckFlags.
func (a *app) sourceFlags(cmd *cobra.Command) {
	const usage = "the Sakai release of a database, SQL file or spreadsheet"
	releases := append([]bundle.Release{""}, policies.Releases()...)
	choiceFlag(cmd, cmd.Flags(), &a.sources.Catalog, "catalog", usage, releases...)
	a.thenFlag(cmd)
	if cmd.Flags().Lookup("realm") == nil {
		stringFlag(cmd, &a.sources.Realm, "realm", "the realm `ID` for a spreadsheet that does not name its realm")
	}
	a.databaseFlag(cmd)
}

func (a *app) thenFlag(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&a.sources.Then, "then", nil,
		"use the source as it would be after the SQL script `FILE`; may be repeated")
}

// databaseFlag adds --database, without which a dump of several databases cannot be read.
func (a *app) databaseFlag(cmd *cobra.Command) {
	stringFlag(cmd, &a.sources.Database, "database", "the `NAME` of the database to read, if a dump holds several")
}

// stockReleases returns the releases that a policy can extend. The oldest release has only a catalog.
func stockReleases() []bundle.Release { return policies.Releases()[1:] }
