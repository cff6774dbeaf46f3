package dburl

import (
	"errors"
	"net/url"
	"slices"
	"strings"
)

type option struct{ name, value string }

func (o option) isSecret() bool { return strings.Contains(strings.ToLower(o.name), "password") }

// word returns the value in lower case, with - for _, so that it can be compared.
func (o option) word() string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(o.value)), "_", "-")
}

// options are in the order in which they were written. Of two with the same name, the later wins.
type options []option

// knownOptions are those that realmc acts on, spelled as their driver spells them.
var knownOptions = []string{
	// realmc's own.
	"user", "password", "socket", "timeout", "readTimeout",
	"tls", "tls-ca", "tls-cert", "tls-key", "ssl", "ssl-mode", "ssl-ca",
	// Those of both JDBC drivers.
	"connectTimeout", "socketTimeout", "sslMode", "useSSL",
	// Connector/J's.
	"requireSSL", "verifyServerCertificate", "failOverReadOnly",
	// MariaDB's.
	"localSocket", "trustServerCertificate", "serverSslCert",
}

// jdbcOptions are like knownOptions, but mean something in a jdbc: address only.
var jdbcOptions = []string{
	"dbname", "database", "permitMysqlScheme", "disableSslHostnameVerification", "fallbackToSystemTrustStore",
	"trustCertificateKeyStoreUrl", "trustCertificateKeyStorePassword", "trustStore", "trustStorePassword",
	"clientCertificateKeyStoreUrl", "keyStore", "tlsVersions", "enabledTLSProtocols", "enabledSslProtocolSuites",
}

// errUnknownOption does not name the option: after a typing mistake, it may be a part of the password.
var errUnknownOption = errors.New(
	"the address has an unknown option: use socket, tls, tls-ca, tls-cert, tls-key, timeout or readTimeout")

func parseOptions(query, separator string) options {
	var all options
	for pair := range strings.SplitSeq(query, separator) {
		name, value, _ := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		if name != "" {
			all = append(all, option{name, unescape(value)})
		}
	}
	return all
}

// unescape decodes escapes such as %20. If s has a % that starts no escape, it returns s unchanged.
func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// spelling finds a name among names, in any letter case.
// It ignores "amp;" before the name, which is left over from copying a URL out of XML.
func spelling(name string, names []string) (string, bool) {
	name = strings.TrimPrefix(name, "amp;")
	i := slices.IndexFunc(names, func(known string) bool { return strings.EqualFold(known, name) })
	if i < 0 {
		return "", false
	}
	return names[i], true
}

// allKnown reports whether every option is one of knownOptions.
func (all options) allKnown() bool {
	for _, o := range all {
		if _, known := spelling(o.name, knownOptions); !known {
			return false
		}
	}
	return true
}

// respelled returns the options that realmc acts on, each with its proper name.
func (all options) respelled() options {
	names := slices.Concat(knownOptions, jdbcOptions)
	var known options
	for _, o := range all {
		if name, ok := spelling(o.name, names); ok {
			known = append(known, option{name, o.value})
		}
	}
	return known
}

func (all options) only(names ...string) options {
	return slices.DeleteFunc(slices.Clone(all), func(o option) bool { return !slices.Contains(names, o.name) })
}

func (all options) has(names ...string) bool { return len(all.only(names...)) > 0 }

// get returns the value of the last option that has one of the names, or "".
func (all options) get(names ...string) string {
	found := all.only(names...)
	if len(found) == 0 {
		return ""
	}
	return found[len(found)-1].value
}

// word is like get, but ignores letter case and the difference between _ and -.
func (all options) word(names ...string) string {
	return option{value: all.get(names...)}.word()
}

// isTrue takes the spellings of both drivers. For MariaDB's driver, an option with no value is true.
func (all options) isTrue(names ...string) bool {
	return all.has(names...) && slices.Contains([]string{"true", "yes", "1", ""}, all.word(names...))
}

func (all options) isFalse(names ...string) bool {
	return slices.Contains([]string{"false", "no", "0"}, all.word(names...))
}
