// Package dburl reads the address of a database, from a URL or from Sakai's properties files.
// None of its errors or messages holds the password.
package dburl

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// An Address says where a database is, and how to sign in to it.
type Address struct {
	User     string
	Password Password
	// Servers has at least one server, in the order in which to try them.
	Servers []Server
	// NamedBy lists the properties files that the URL comes from. It is empty for a URL on the command line.
	NamedBy []string
	// Notices and Warnings are what the user should know about those files.
	Notices, Warnings []string

	driver               driver
	database             string
	timeout, readTimeout time.Duration
	// hasQuery is true if what the user typed has options already.
	hasQuery bool
}

// A Password records where it was found, so that an error can say which file or variable to check.
type Password struct {
	Text string
	// From names the file or variable. It is empty for a password that the user typed.
	From string
	// Latin1 is the password as Sakai reads it, in ISO-8859-1. It is set only if that differs from the UTF-8 text.
	Latin1 string
	// unexpanded is true if the text has a ${…} that nothing sets.
	unexpanded bool
}

// PasswordVariable is the environment variable that holds the password.
const PasswordVariable = "REALMC_DB_PASSWORD"

// String returns the address without its password and options.
func (a *Address) String() string { return a.On(a.Servers...) }

// On is like String, with only some of the address's servers.
func (a *Address) On(servers ...Server) string {
	if servers[0].socket != "" {
		return fmt.Sprintf("mysql://%s@/%s?socket=%s", a.User, a.database, servers[0].socket)
	}
	var hosts []string
	for _, s := range servers {
		hosts = append(hosts, s.String())
	}
	return fmt.Sprintf("mysql://%s@%s/%s", a.User, strings.Join(hosts, ","), a.database)
}

// Files returns the certificates and keys that connecting may read.
func (a *Address) Files() []string {
	var paths []string
	for _, s := range a.Servers {
		paths = append(paths, s.security.authority.path, s.security.certificate, s.security.key)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// Add returns advice such as "add ?tls=true to the address". It fits the URL or file name that the user typed.
func (a *Address) Add(option string) string {
	mark := "?"
	if a.hasQuery {
		mark = "&"
	}
	if len(a.NamedBy) > 0 {
		return "add " + mark + option + " after the name of the properties file"
	}
	return "add " + mark + option + " to the address"
}
