package dburl

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/text"
)

const baseDataSource = "@javax.sql.BaseDataSource"

// dataSources are the endings of the keys that hold the connection's settings.
// If a setting has a key with each ending, the later ending wins.
var dataSources = []string{baseDataSource, "@javax.sql.DataSource"}

// settings are those of Sakai's data source, with their placeholders expanded.
type settings struct {
	url, user, driverClass string
	password               property
	// options are those that Sakai gives the driver beside the URL.
	options options
	// paths are the files that the URL comes from.
	paths []string
	// fromEnvironment and defaulted are those of the [expander], for all settings but the password.
	fromEnvironment, defaulted []string
}

// settings reads the data source from the files. content picks one of the two readings of a file.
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
	// get returns a setting with its placeholders expanded. x records where their values came from.
	get := func(x *expander, name string) property {
		var found property
		for _, ending := range dataSources {
			found = cmp.Or(set[name+ending], found)
		}
		value, err := x.expand(found.value)
		if err != nil && failure == nil {
			failure = fmt.Errorf("%s: cannot expand %s%s: %w", found.path, name, baseDataSource, err)
		}
		return property{value: value, path: found.path}
	}
	// The password has its own expander, so that no note names a part of it.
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
			setting := match[1]
			name := match[2]
			s.options = append(s.options, option{name, get(public, setting).value})
		}
	}
	s.fromEnvironment = public.fromEnvironment
	s.defaulted = public.defaulted
	return s, failure
}

// driverProperty matches the key of a single option for the driver. It captures the setting, and the option's name.
var driverProperty = text.Regexp(`^(dataSourceProperties\[(.+)\])@javax\.sql\.(?:Base)?DataSource$`)

// address returns the address that the settings name, with the options that the user added.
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
	case u.driver == noDriver: // the class counts only for a jdbc: URL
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
	// Sakai's password must not be sent for another account.
	if added.has("user") && a.User != s.user {
		a.Password = Password{}
	}
	_, a.Password.unexpanded = firstPlaceholder(a.Password.Text)
	return a, nil
}

// publicParts returns all parts but the passwords. A password may have a ${ by chance, and no error may quote it.
func (u parts) publicParts() []string {
	public := []string{hostPassword().ReplaceAllString(u.hosts, ""), u.database, u.user}
	for _, o := range u.options {
		if !o.isSecret() {
			public = append(public, o.name, o.value)
		}
	}
	return public
}

// checkExpanded refuses a value that still has a placeholder.
func checkExpanded(values ...string) error {
	for _, value := range values {
		if name, found := firstPlaceholder(value); found {
			return fmt.Errorf("no properties file sets ${%s}, so Sakai may get it from Tomcat\n"+
				"Give it in the environment: env '%[1]s=VALUE' realmc …", name)
		}
	}
	return nil
}
