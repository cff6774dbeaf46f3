package dburl

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/realmc/realmc/internal/text"
)

var propertiesSpec = text.Regexp(`(?is)^(.*?\.properties)(?:\?(.*))?$`)

// IsProperties reports whether a source is a properties file. Options may follow its name, after a ?.
func IsProperties(spec string) bool { return propertiesSpec().MatchString(spec) }

// FromProperties reads the address that Sakai would take from a properties file and its neighbours.
// The options after the file's name are added to that address.
func FromProperties(spec string, env Environment) (*Address, error) {
	match := propertiesSpec().FindStringSubmatch(spec)
	if match == nil {
		return nil, errors.New(
			"a database is named by a mysql://, mariadb:// or jdbc: URL, or by a sakai.properties file")
	}
	path := match[1]
	added := parseOptions(match[2], "&")
	if !added.allKnown() {
		return nil, errUnknownOption
	}
	added = added.respelled()
	if added.has("password") {
		return nil, errors.New("a password cannot follow the name of a file: put it in " + PasswordVariable)
	}
	files, err := env.readFiles(path)
	if err != nil {
		return nil, err
	}
	meant, err := env.settings(files, func(f propertiesFile) string { return f.meant })
	if err != nil {
		return nil, err
	}
	if meant.url == "" {
		return nil, fmt.Errorf("%s does not set url%s%s", path, baseDataSource, whereElse(path))
	}
	a, err := meant.address(added)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", text.And(meant.paths), err)
	}
	// If this fails, Sakai cannot use the files at all, and the settings are empty.
	java, _ := env.settings(files, func(f propertiesFile) string { return f.java })
	if err := a.compareReadings(meant, java, files); err != nil {
		return nil, err
	}
	a.noteSurroundings(path, meant)
	return a, nil
}

// whereElse ends the error for a file that sets no URL.
func whereElse(path string) string {
	if filesOf(path) == nil {
		return ": name Sakai's own sakai.properties"
	}
	return ", and neither do the other files that Sakai reads from that folder"
}

// compareReadings deals with files that Sakai reads differently from an editor. It keeps Sakai's reading
// of the password. If a byte-order mark or UTF-16 changes the URL, it returns an error or adds a warning.
func (a *Address) compareReadings(meant, java settings, files []propertiesFile) error {
	usesPasswordSetting := a.Password.Text == meant.password.value
	if usesPasswordSetting && java.password.value != meant.password.value {
		a.Password.Latin1 = java.password.value
	}
	var marked []string
	for _, f := range files {
		if f.marked {
			marked = append(marked, f.path)
		}
	}
	if len(marked) == 0 || onlyASCII(java.url) == onlyASCII(meant.url) {
		return nil
	}
	cause := "Sakai does not read UTF-16, nor a first line that has a byte-order mark"
	remedy := "Save " + text.And(marked) + " as ISO-8859-1, or as UTF-8 with no byte-order mark"
	if _, err := java.address(nil); err == nil {
		return fmt.Errorf("%s, so it uses another address than the one in the files\n%s", cause, remedy)
	}
	a.Warnings = append(a.Warnings, cause+", so it does not find this address. "+remedy)
	return nil
}

func onlyASCII(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= utf8.RuneSelf {
			return -1
		}
		return r
	}, s)
}

// noteSurroundings adds notes on settings that may have another value in Sakai's environment than in this one.
func (a *Address) noteSurroundings(path string, s settings) {
	for _, name := range s.fromEnvironment {
		a.Notices = append(a.Notices, fmt.Sprintf("${%s} is taken from this environment; Tomcat's may differ", name))
	}
	for _, name := range s.defaulted {
		a.Notices = append(a.Notices, fmt.Sprintf("${%s} has its default here; Tomcat's environment may set it", name))
	}
	home := filesOf(path)
	if home == nil {
		return
	}
	configuration := filepath.Join(filepath.Dir(home[0]), "sakai-configuration.xml")
	content, _ := os.ReadFile(configuration) // most installations have none
	withoutComments := xmlComment().ReplaceAll(content, nil)
	if changesDataSource().Match(withoutComments) {
		warning := configuration + " may give Sakai another database, and realmc does not follow that file"
		a.Warnings = append(a.Warnings, warning)
	}
}

var (
	xmlComment        = text.Regexp(`(?s)<!--.*?-->`)
	changesDataSource = text.Regexp(`SakaiProperties|id\s*=\s*["']javax\.sql\.\w*DataSource`)
)
