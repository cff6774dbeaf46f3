package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/policies"
)

// splitSearch separates the words of a search from its source. The default source is the latest release.
func splitSearch(args []string) (words, spec string, err error) {
	if slices.ContainsFunc(args, func(arg string) bool { return strings.TrimSpace(arg) == "" }) {
		return "", "", errors.New("an argument cannot be empty")
	}
	var sources, others []string
	for _, arg := range args {
		if isWrittenAsSource(arg) {
			sources = append(sources, arg)
		} else {
			others = append(others, arg)
		}
	}
	if len(sources) > 1 {
		return "", "", errors.New("give one source; if a word has * in it, put it in quotes")
	}
	if len(sources) == 1 {
		return strings.Join(others, " "), sources[0], nil
	}

	// The last argument may still be the bare name of a policy folder.
	latest := policies.Latest()
	if len(args) == 0 || !isPolicyFolder(args[len(args)-1]) {
		return strings.Join(args, " "), string(latest), nil
	}
	last := args[len(args)-1]
	catalog, err := policies.Catalog(latest)
	if err != nil {
		return "", "", err
	}
	if dictionary.Matches(catalog, last) {
		const format = "%q is both a word to search for and a policy folder\n" +
			"For the folder, write ./%[1]s\nFor the word, add a source, such as %s"
		return "", "", fmt.Errorf(format, last, latest)
	}
	return strings.Join(args[:len(args)-1], " "), last, nil
}

// isWrittenAsSource reports whether an argument can only be a source. It need not exist: a mistyped
// path must be an error, and not a word that matches nothing.
func isWrittenAsSource(arg string) bool {
	lower := strings.ToLower(arg)
	extensions := []string{".hcl", ".json", ".sql", ".gz", ".csv", ".tsv", ".xlsx"}
	isStdin := arg == "-"
	isPath := arg == "." || arg == ".." || strings.ContainsAny(arg, "/"+string(filepath.Separator))
	hasPrefix := strings.HasPrefix(lower, "sakai:") || strings.HasPrefix(lower, "git:")
	hasExtension := slices.Contains(extensions, filepath.Ext(lower))
	isDatabase := dburl.IsURL(arg) || dburl.IsProperties(arg)
	return isStdin || isPath || hasPrefix || hasExtension || isDatabase
}

func isPolicyFolder(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return false
	}
	_, err = lang.Read(path)
	return err == nil
}
