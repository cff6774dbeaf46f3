package dburl

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/realmc/realmc/internal/text"
)

// howToWrite ends the errors about the form of an address.
const howToWrite = "write mysql://USER@HOST:PORT/DATABASE, and put the password in " + PasswordVariable

// IsURL reports whether a source is written as a URL, of whatever kind.
func IsURL(spec string) bool {
	return strings.Contains(spec, "://") || strings.HasPrefix(strings.ToLower(spec), "jdbc:")
}

// Parse reads a mysql://, mariadb:// or jdbc: URL. The password needs no escapes,
// but a % before two hex digits is read as one.
func Parse(spec string) (*Address, error) {
	u, err := split(spec)
	if err != nil {
		return nil, err
	}
	return u.address()
}

// parts is a URL that has been taken apart.
type parts struct {
	scheme         string
	driver         driver
	failover       failover
	user, password string
	hosts          string
	database       string
	options        options
}

// These match an option that holds a user or password, after the "?" or inside a host's brackets.
// An @ after such an option is part of its value, and is not the @ of USER:PASSWORD@HOST.
var (
	credentialOption     = text.Regexp(`(?i)[?&]([\w.;-]*password\d?|user)=`)
	hostCredentialOption = text.Regexp(`(?i)^(address=)?\([^@]*\b(password|user)=`)
)

// split takes a URL apart. It checks only the scheme.
func split(spec string) (parts, error) {
	scheme, rest, _ := strings.Cut(spec, "://")
	u := parts{scheme: strings.ToLower(scheme)}
	if err := u.readScheme(); err != nil {
		return parts{}, err
	}
	beforeOptions := rest
	if match := credentialOption().FindStringIndex(rest); match != nil {
		beforeOptions = rest[:match[0]]
	}
	at := strings.LastIndex(beforeOptions, "@")
	if at >= 0 && !hostCredentialOption().MatchString(rest) {
		user, password, _ := strings.Cut(rest[:at], ":")
		u.user = unescape(user)
		u.password = unescape(password)
		rest = rest[at+1:]
	}
	rest, query, _ := strings.Cut(rest, "?")
	hosts, database, _ := cutOutsideBrackets(rest, '/')
	u.hosts = hosts
	u.database = unescape(database)
	u.options = parseOptions(query, "&")
	if u.driver == connectorJ && u.options.has("permitMysqlScheme") {
		u.driver = mariaDB
	}
	return u, nil
}

// readScheme sets the driver and the failover mode.
func (u *parts) readScheme() error {
	scheme, isJDBC := strings.CutPrefix(u.scheme, "jdbc:")
	product, mode, hasMode := strings.Cut(scheme, ":")
	switch {
	case strings.HasPrefix(product, "oracle"):
		return errors.New("realmc cannot connect to Oracle: export the grants as CSV with the query in docs/sources.md")
	case product == "mysql+srv":
		return errors.New("realmc does not look up SRV records, so name the server itself: " + howToWrite)
	case product != "mysql" && product != "mariadb", hasMode && !isJDBC:
		return errors.New("this is not the address of a MySQL or MariaDB server: " + howToWrite)
	case !isJDBC:
		return nil
	}
	u.driver = connectorJ
	if product == "mariadb" {
		u.driver = mariaDB
	}
	switch mode {
	case "": // the driver's default
	case "loadbalance":
		u.failover = amongEquals
	case "replication":
		u.failover = toReplicas
	case "sequential", "failover", "aurora", "load-balance", "load-balance-read":
		u.driver = mariaDB
		u.failover = amongEquals
	default:
		return errors.New("the address has an unknown failover mode: " + howToWrite)
	}
	return nil
}

// address checks the parts, and makes an address of them.
func (u parts) address() (*Address, error) {
	a := &Address{
		User:        u.user,
		Password:    Password{Text: u.password},
		driver:      u.driver,
		database:    u.database,
		timeout:     10 * time.Second,
		readTimeout: 10 * time.Minute,
		hasQuery:    len(u.options) > 0,
	}
	hosts, err := parseHosts(u.hosts)
	if err != nil {
		return nil, err
	}
	if err := a.setOptions(slices.Concat(u.options, hosts[0].options)); err != nil {
		return nil, err
	}
	if a.database == "" {
		return nil, errors.New("the address names no database: " + howToWrite)
	}
	if u.driver == noDriver && !u.options.allKnown() {
		return nil, errUnknownOption
	}
	a.Servers, err = u.servers(hosts)
	if err != nil {
		return nil, err
	}
	return a, nil
}

// setOptions takes the options that are the same for every server.
func (a *Address) setOptions(all options) error {
	for _, o := range all {
		var err error
		name := strings.ToLower(o.name)
		switch {
		case name == "user":
			a.User = o.value
		case name == "password":
			a.Password.Text = o.value
		case name == "dbname" && a.driver == connectorJ, name == "database" && a.driver == mariaDB:
			a.database = o.value
		case name == "timeout", name == "connecttimeout":
			err = setDuration(&a.timeout, o.value)
		case name == "readtimeout", name == "sockettimeout":
			err = setDuration(&a.readTimeout, o.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// setDuration takes Go's "30s" or JDBC's milliseconds. Zero keeps the default.
func setDuration(d *time.Duration, value string) error {
	if _, err := strconv.Atoi(value); err == nil {
		value += "ms"
	}
	parsed, err := time.ParseDuration(value)
	if err != nil || parsed < 0 {
		return errors.New("a timeout in the address is not a length of time: write it like 30s")
	}
	*d = cmp.Or(parsed, *d)
	return nil
}
