package cli

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lint"
	"github.com/realmc/realmc/policies"
)

func completeFlag[S ~string](cmd *cobra.Command, name string, words func() []S) {
	complete := func(_ *cobra.Command, _ []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
		return withPrefix(words(), prefix), cobra.ShellCompDirectiveNoFileComp
	}
	// This fails only for a flag that does not exist, which the tests of completion would show.
	_ = cmd.RegisterFlagCompletionFunc(name, complete)
}

// completeFirst completes the first argument from words, and the rest as file names.
func completeFirst(words func() []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
		if len(args) > 0 {
			return nil, cobra.ShellCompDirectiveDefault
		}
		return withPrefix(words(), prefix), cobra.ShellCompDirectiveNoFileComp
	}
}

func withPrefix[S ~string](words []S, prefix string) []cobra.Completion {
	var matches []cobra.Completion
	for _, word := range words {
		if strings.HasPrefix(string(word), prefix) {
			matches = append(matches, string(word))
		}
	}
	return matches
}

// nearby returns the policy in the current folder, or else the latest release. It compiles
// the folder only if it has .hcl files at its top, so that Tab never searches a whole home folder.
func nearby() *bundle.Bundle {
	if files, _ := filepath.Glob("*.hcl"); len(files) > 0 {
		if policy, err := compile.Load("."); err == nil {
			return policy.Bundle
		}
	}
	if stock, err := policies.Stock(policies.Latest()); err == nil {
		return stock
	}
	return &bundle.Bundle{}
}

func permissionWords() []string {
	catalog := nearby().Catalog
	var words []string
	for _, p := range catalog.Match("*") {
		words = append(words, cobra.CompletionWithDesc(string(p), text.Visible(catalog.Permissions[p].Description)))
	}
	return words
}

func ruleWords() []string {
	var words []string
	for _, rule := range lint.Rules() {
		words = append(words, cobra.CompletionWithDesc(rule.ID, rule.Summary))
	}
	return words
}

func realmWords() []bundle.RealmID { return slices.Sorted(maps.Keys(nearby().Realms)) }

func roleWords() []bundle.RoleName {
	var roles []bundle.RoleName
	for _, realm := range nearby().Realms {
		roles = slices.AppendSeq(roles, maps.Keys(realm.Roles))
	}
	slices.Sort(roles)
	return slices.Compact(roles)
}

func typeWords(kind bundle.Context) func() []bundle.Type {
	return func() []bundle.Type {
		return slices.DeleteFunc(nearby().Types(kind), func(t bundle.Type) bool { return t == "" })
	}
}

// completeSearch offers tools, permissions and releases. Where none of them fits, the shell offers files.
func completeSearch(_ *cobra.Command, _ []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var words []string
	for id, title := range dictionary.Tools() {
		words = append(words, cobra.CompletionWithDesc(id, title))
	}
	matches := slices.Concat(
		withPrefix(words, prefix),
		withPrefix(permissionWords(), prefix),
		withPrefix(policies.Releases(), prefix),
	)
	if len(matches) == 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return matches, cobra.ShellCompDirectiveNoFileComp
}
