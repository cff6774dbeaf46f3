package dburl

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

const baseDataSource = "@javax.sql.BaseDataSource"

// dataSources end the keys of the connection's settings. The later bean inherits from the earlier, and wins.
var dataSources = []string{baseDataSource, "@javax.sql.DataSource"}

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

func whereElse(path string) string {
	if filesOf(path) == nil {
		return ": name Sakai's own sakai.properties"
	}
	return ", and no file that Sakai reads beside it does"
}

// settings are those of Sakai's data source, with their placeholders expanded.
type settings struct {
	url, user, driverClass string
	password               property
	// options are those that Sakai gives the driver beside the URL.
	options options
	// These are the expander's, for all but the password.
	paths, fromEnvironment, defaulted []string
}

func (e Environment) settings(files []propertiesFile, content func(propertiesFile) string) (settings, error) {
	set := propertySet{}
	home := ""
	for _, f := range files {
		if err := set.add(f.path, content(f)); err != nil {
			return settings{}, err
		}
		home = filepath.Dir(f.path) + string(filepath.Separator)
	}
	var failure error
	// get expands the setting with a name, and records in x what that took.
	get := func(x *expander, name string) property {
		var found property
		for _, ending := range dataSources {
			found = cmp.Or(set[name+ending], found)
		}
		value, err := x.expand(found.value)
		if err != nil && failure == nil {
			failure = fmt.Errorf("%s: cannot expand %s%s: %w", found.path, name, baseDataSource, err)
		}
		return property{value, found.path}
	}
	public := &expander{properties: set, home: home, lookupEnv: e.LookupEnv}
	secret := &expander{properties: set, home: home, lookupEnv: e.LookupEnv}

	url := get(public, "url")
	s := settings{url: strings.TrimSpace(url.value), paths: []string{url.path}}
	for _, path := range public.paths {
		s.paths = lists.AppendNew(s.paths, path)
	}
	s.user = strings.TrimSpace(get(public, "username").value)
	s.driverClass = strings.TrimSpace(get(public, "driverClassName").value)
	s.password = get(secret, "password")
	// The first is the setting of Tomcat's pool, and the second that of HikariCP.
	s.options = parseOptions(get(public, "connectionProperties").value, ";")
	s.options = append(s.options, parseOptions(get(public, "dataSourceProperties").value, "\n")...)
	for _, key := range slices.Sorted(maps.Keys(set)) {
		if match := driverProperty().FindStringSubmatch(key); match != nil {
			s.options = append(s.options, option{match[2], get(public, match[1]).value})
		}
	}
	s.fromEnvironment = public.fromEnvironment
	s.defaulted = public.defaulted
	return s, failure
}

var driverProperty = text.Regexp(`^(dataSourceProperties\[(.+)\])@javax\.sql\.(?:Base)?DataSource$`)

func (s settings) address(added options) (*Address, error) {
	scheme, _, _ := strings.Cut(s.url, ":")
	if err := checkExpanded(scheme); err != nil {
		return nil, err
	}
	u, err := split(s.url)
	if err != nil {
		return nil, err
	}
	beside := slices.Clone(s.options)
	if s.user != "" {
		beside = append(beside, option{"user", s.user})
	}
	if s.password.value != "" {
		beside = append(beside, option{"password", s.password.value})
	}
	switch {
	case u.driver == own:
	case strings.HasPrefix(s.driverClass, "org.mariadb."):
		u.driver = mariaDB
	case strings.HasPrefix(s.driverClass, "com.mysql."):
		u.driver = connectorJ
	}
	// MariaDB's driver prefers what is in the URL, and Connector/J what is given beside it.
	if u.driver == mariaDB {
		u.options = slices.Concat(beside, u.options, added)
	} else {
		u.options = slices.Concat(u.options, beside, added)
	}
	if err := checkExpanded(u.publicParts()...); err != nil {
		return nil, err
	}
	a, err := u.address()
	if err != nil {
		return nil, err
	}
	a.NamedBy = s.paths
	a.hasQuery = len(added) > 0
	a.Password.From = s.paths[0]
	if a.Password.Text == s.password.value {
		a.Password.From = s.password.path
	}
	// Sakai's password is not for another account.
	if added.has("user") && a.User != s.user {
		a.Password = Password{}
	}
	_, _, _, a.Password.unexpanded = cutPlaceholder(a.Password.Text)
	return a, nil
}

// publicParts leaves out the passwords, which may have a ${ by chance and must not be quoted.
func (u parts) publicParts() []string {
	public := []string{hostPassword().ReplaceAllString(u.hosts, ""), u.database, u.user}
	for _, o := range u.options {
		if !o.isSecret() {
			public = append(public, o.name, o.value)
		}
	}
	return public
}

func checkExpanded(values ...string) error {
	for _, value := range values {
		if _, name, _, found := cutPlaceholder(value); found {
			return fmt.Errorf("no properties file sets ${%s}, so Sakai may get it from Tomcat\n"+
				"Give it in the environment: env '%[1]s=VALUE' realmc …", name)
		}
	}
	return nil
}

// compareReadings handles files in which Sakai reads other text than an editor shows.
func (a *Address) compareReadings(meant, java settings, files []propertiesFile) error {
	if a.Password.Text == meant.password.value && java.password.value != meant.password.value {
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
		return fmt.Errorf("%s, so it uses another address than the files show\n%s", cause, remedy)
	}
	a.Warnings = append(a.Warnings, cause+", so it does not find this address. "+remedy)
	return nil
}

func onlyASCII(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= 0x80 {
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
	if changesDataSource().Match(xmlComment().ReplaceAll(content, nil)) {
		a.Warnings = append(a.Warnings, configuration+" may give Sakai another database, and realmc does not follow it")
	}
}

var (
	xmlComment        = text.Regexp(`(?s)<!--.*?-->`)
	changesDataSource = text.Regexp(`SakaiProperties|id\s*=\s*["']javax\.sql\.\w*DataSource`)
)
