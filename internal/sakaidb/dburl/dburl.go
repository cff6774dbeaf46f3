// Package dburl reads the address of a database. No error or text of it holds the password.
package dburl

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/go-sql-driver/mysql"
)

// An Address says where a database is, and how to sign in to it.
type Address struct {
	User, Password string
	// AuthorityFile is the path that the tls-ca option gives, if any.
	AuthorityFile string

	host, port, socket, database string
	timeout, readTimeout         time.Duration
	tls                          *tls.Config
}

const form = "write mysql://USER@HOST:PORT/DATABASE, and put the password in REALMC_DB_PASSWORD"

// IsURL reports whether a source is written as a URL, of whatever kind.
func IsURL(spec string) bool {
	return strings.Contains(spec, "://") || strings.HasPrefix(spec, "jdbc:")
}

var credentialParameter = regexp.MustCompile(`(?i)[?&](password|user)=`)

// Parse reads a mysql://, mariadb:// or jdbc: URL. The password may hold any
// character as it is, but a % before two hex digits is taken for an escape.
func Parse(spec string) (*Address, error) {
	scheme, rest, _ := strings.Cut(spec, "://")
	scheme, isJDBC := strings.CutPrefix(strings.ToLower(scheme), "jdbc:")
	switch {
	case strings.HasPrefix(scheme, "oracle"):
		return nil, errors.New("realmc cannot connect to Oracle: export the grants as CSV with the query in docs/sources.md")
	case scheme != "mysql" && scheme != "mariadb":
		return nil, errors.New("this is not the address of one MySQL or MariaDB server: " + form)
	}
	a := &Address{timeout: 10 * time.Second, readTimeout: 10 * time.Minute}
	beforeParameters := rest
	if at := credentialParameter.FindStringIndex(rest); at != nil {
		beforeParameters = rest[:at[0]]
	}
	if at := strings.LastIndex(beforeParameters, "@"); at >= 0 {
		user, password, _ := strings.Cut(rest[:at], ":")
		a.User, a.Password, rest = unescape(user), unescape(password), rest[at+1:]
	}
	rest, query, _ := strings.Cut(rest, "?")
	server, database, _ := strings.Cut(rest, "/")
	if err := a.setServer(server); err != nil {
		return nil, err
	}
	if a.database = unescape(database); a.database == "" {
		return nil, errors.New("the address names no database: " + form)
	}
	if err := a.setParameters(query, isJDBC); err != nil {
		return nil, err
	}
	if a.host == "" && a.socket == "" {
		return nil, errors.New("the address names neither a host nor a ?socket=PATH: " + form)
	}
	return a, nil
}

func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// setServer does not quote what it refuses: with the @ forgotten, that is the password.
func (a *Address) setServer(server string) error {
	host, port, err := net.SplitHostPort(server)
	if err != nil {
		host, port = strings.Trim(server, "[]"), "3306"
	}
	_, portErr := strconv.ParseUint(port, 10, 16)
	if portErr != nil || strings.ContainsAny(host, ",()/ ") || strings.Contains(host, ":") && net.ParseIP(host) == nil {
		return errors.New("the address does not have one host and a numeric port: " + form)
	}
	a.host, a.port = host, port
	return nil
}

func (a *Address) setParameters(query string, isJDBC bool) error {
	var security security
	for pair := range strings.SplitSeq(query, "&") {
		name, value, _ := strings.Cut(pair, "=")
		name, value = strings.ToLower(name), unescape(value)
		var err error
		switch name {
		case "":
		case "user":
			a.User = value
		case "password":
			a.Password = value
		case "socket", "localsocket":
			a.socket = value
		case "timeout", "connecttimeout":
			err = setDuration(&a.timeout, value)
		case "readtimeout", "sockettimeout":
			err = setDuration(&a.readTimeout, value)
		default:
			// A JDBC URL has many options for Java's driver, which do not matter here.
			if !security.set(name, value) && !isJDBC {
				err = errors.New("the address has an unknown option: use socket, tls, tls-ca, timeout or readTimeout")
			}
		}
		if err != nil {
			return err
		}
	}
	a.AuthorityFile = security.authority
	var err error
	a.tls, err = security.config(a.host)
	return err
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

// String returns the address without its password.
func (a *Address) String() string {
	if a.socket != "" {
		return fmt.Sprintf("mysql://%s@/%s?socket=%s", a.User, a.database, a.socket)
	}
	return fmt.Sprintf("mysql://%s@%s/%s", a.User, net.JoinHostPort(a.host, a.port), a.database)
}

// Config returns the driver's settings.
func (a *Address) Config() *mysql.Config {
	c := mysql.NewConfig()
	c.User, c.Passwd, c.DBName, c.TLS = a.User, a.Password, a.database, a.tls
	c.Net, c.Addr = "tcp", net.JoinHostPort(a.host, a.port)
	if a.socket != "" {
		c.Net, c.Addr = "unix", a.socket
	}
	c.Timeout, c.ReadTimeout, c.WriteTimeout = a.timeout, a.readTimeout, a.readTimeout
	c.InterpolateParams, c.Logger = true, &mysql.NopLogger{}
	// The server's defaults and its init_connect must not change what a statement means.
	_ = c.Apply(mysql.Charset("utf8mb4", "")) // this option cannot fail
	c.Params = map[string]string{
		"sql_mode":         "'STRICT_ALL_TABLES'", // SQL has its usual meaning, and no value is cut to fit
		"autocommit":       "1",
		"completion_type":  "0",                    // a commit neither starts a transaction nor ends the session
		"sql_select_limit": "18446744073709551615", // no limit
		"sql_big_selects":  "1",
		"sql_safe_updates": "0",
	}
	return c
}

var (
	userInfoPassword  = regexp.MustCompile(`(?s)^(?:-[^=]*=)?(?:[A-Za-z:]+://)?[^:]*:(.+)@`)
	parameterPassword = regexp.MustCompile(`(?i)password=([^&]+)`)
)

// Redact removes from a message the passwords in command-line arguments. It is
// for errors that quote an argument which was never understood as an address.
func Redact(message string, args []string) string {
	for _, arg := range args {
		for _, pattern := range []*regexp.Regexp{userInfoPassword, parameterPassword} {
			match := pattern.FindStringSubmatchIndex(arg)
			if match == nil || strings.HasPrefix(arg, "git:") {
				continue
			}
			// With the mark before it, a short password does not match ordinary words.
			secret := arg[match[2]-1 : match[1]]
			mask := secret[:1] + "***" + arg[match[3]:match[1]]
			if strings.HasPrefix(secret, "://") {
				continue // no password: this is the scheme's colon
			}
			quoted := strconv.Quote(secret)
			message = strings.NewReplacer(secret, mask, quoted[1:len(quoted)-1], mask).Replace(message)
		}
	}
	return message
}
