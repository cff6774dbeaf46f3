package dburl

import (
	"crypto/tls"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A mode says how much TLS an address asks for. Each is stricter than the one before.
type mode int

const (
	plain mode = iota
	// preferred encrypts if the server can, and verifies nothing.
	preferred
	// required encrypts, and verifies nothing.
	required
	// verifyAuthority verifies who signed the certificate, but not the host name in it.
	verifyAuthority
	// verifyHost verifies both.
	verifyHost
)

// security is the TLS settings for one server, worked out from the options of an address.
type security struct {
	mode      mode
	authority authority
	// certificate and key are the client's, as paths.
	certificate, key string
	// hasKeyStore is true if the address has the client's certificate in a Java key store, which is not read.
	hasKeyStore bool
	// acceptsCommonName is true if a certificate that lists no names may have
	// the host as its common name instead. The JDBC drivers allow that.
	acceptsCommonName bool
	minVersion        uint16
}

// A driver is the program whose rules give the options of an address their meaning.
type driver int

const (
	// noDriver is for an address that does not start with jdbc:. It follows realmc's own rules.
	noDriver driver = iota
	connectorJ
	mariaDB
)

// security works out the TLS settings from the options, as they were written.
func (d driver) security(written options) (security, error) {
	all := written.respelled()
	s := security{certificate: all.get("tls-cert"), key: all.get("tls-key"), minVersion: tls.VersionTLS12}
	if s.key != "" && s.certificate == "" {
		return security{}, errors.New("the address has tls-key, so it needs tls-cert too")
	}
	var err error
	if d == noDriver {
		s.authority = authority{path: all.get("tls-ca", "ssl-ca", "serverSslCert")}
		s.mode, err = ownMode(all)
		return s, err
	}
	s.authority = jdbcAuthority(all)
	s.hasKeyStore = all.has("clientCertificateKeyStoreUrl", "keyStore")
	// realmc's own option tls overrides the mode that the driver's options ask for.
	overridden := all.get("tls") != ""
	s.acceptsCommonName = !overridden
	versions := all.word("tlsVersions", "enabledTLSProtocols", "enabledSslProtocolSuites")
	if strings.Contains(versions, "tlsv1.3") && !strings.Contains(versions, "tlsv1.2") {
		s.minVersion = tls.VersionTLS13
	}
	if overridden {
		s.mode, err = ownMode(all.only("tls", "tls-ca"))
		return s, err
	}
	s.mode, err = d.jdbcMode(written)
	// Someone who names a certificate expects it to be used, even if the driver's options do not ask for that.
	unusedAuthority := all.has("tls-ca", "ssl-ca") && s.mode < verifyAuthority
	unusedCertificate := s.certificate != "" && s.mode < required
	if unusedAuthority || unusedCertificate {
		s.mode = verifyHost
	}
	return s, err
}

// ownMode returns the mode by realmc's own rules: with TLS, the server and its name
// are verified unless the address explicitly turns that off.
func ownMode(all options) (mode, error) {
	var word string
	var unverified bool
	for _, o := range all {
		value := o.word()
		switch o.name {
		case "tls", "sslMode", "ssl-mode":
			word = value
		case "ssl", "useSSL", "requireSSL":
			if word == "" || word == "false" {
				word = value
			}
		case "trustServerCertificate":
			unverified = value == "true"
		case "verifyServerCertificate":
			unverified = value == "false"
		}
	}
	m := verifyHost
	switch word {
	case "":
		namesCertificate := all.get("tls-ca", "ssl-ca", "serverSslCert") != "" || all.get("tls-cert") != ""
		if !namesCertificate {
			return plain, nil
		}
	case "false", "disable", "disabled":
		return plain, nil
	case "skip-verify", "trust":
		m = required
	case "skip-hostname":
		m = verifyAuthority
	case "true", "required", "preferred", "verify-ca", "verify-full", "verify-identity":
		// These all verify in full.
	default:
		return plain, errors.New(
			"the address has an unknown TLS mode: use tls=true, tls=skip-hostname, tls=skip-verify or tls=false")
	}
	if unverified {
		return required, nil
	}
	return m, nil
}

// sslModes has the values of sslMode in both drivers. A value that both know means the same in each.
var sslModes = map[string]mode{
	"disabled":        plain,
	"disable":         plain,
	"false":           plain,
	"0":               plain,
	"preferred":       preferred,
	"required":        required,
	"trust":           required,
	"verify-ca":       verifyAuthority,
	"verify-identity": verifyHost,
	"verify-full":     verifyHost,
	"true":            verifyHost,
	"1":               verifyHost,
}

// jdbcMode returns the mode that the driver would use, or a stricter one. A driver ignores an option that is
// misspelled, or belongs to another driver. realmc reads the options both with and without such an
// option, and takes the strictest reading.
func (d driver) jdbcMode(written options) (mode, error) {
	all := written.respelled()
	if err := checkValues(all); err != nil {
		return plain, err
	}
	asked, err := ownMode(all.only("ssl", "ssl-mode"))
	if err != nil {
		return plain, err
	}
	readings := []mode{asked}
	if d == connectorJ || all.has("requireSSL", "verifyServerCertificate") {
		readings = append(readings, connectorJMode(all))
	}
	if d == connectorJ {
		readings = append(readings, connectorJMode(written))
	}
	// Up to release 2, MariaDB's driver also takes addresses that start with jdbc:mysql.
	onlyMariaDB := all.has("serverSslCert", "trustServerCertificate", "disableSslHostnameVerification", "trustStore")
	if d == mariaDB || onlyMariaDB || written.has("useSsl") {
		readings = append(readings, mariaDBMode(all), mariaDBMode(written))
	}
	return slices.Max(readings), nil
}

// checkValues refuses a value of a TLS option that no driver knows.
func checkValues(all options) error {
	for _, o := range all {
		one := options{o}
		switch o.name {
		case "sslMode":
			if _, ok := sslModes[o.word()]; !ok {
				return errors.New("the address has an unknown sslMode: " +
					"use DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY")
			}
		case "useSSL", "requireSSL", "verifyServerCertificate",
			"trustServerCertificate", "disableSslHostnameVerification":
			if !one.isTrue(o.name) && !one.isFalse(o.name) {
				return fmt.Errorf("%s in the address is neither true nor false", o.name)
			}
		}
	}
	return nil
}

// connectorJMode follows Connector/J from 8.0.13 on.
func connectorJMode(o options) mode {
	// For useSSL=true, earlier releases verify by default. A trust store shows that the address counts on that.
	verifiesByDefault := o.isTrue("useSSL") && o.has("trustCertificateKeyStoreUrl")
	verifies := o.isTrue("verifyServerCertificate") || (verifiesByDefault && !o.has("verifyServerCertificate"))
	switch {
	case o.has("sslMode"):
		return sslModes[o.word("sslMode")]
	case o.isFalse("useSSL"):
		return plain
	case verifies:
		return verifyAuthority
	case o.isTrue("requireSSL"):
		return required
	}
	return preferred
}

// mariaDBMode follows MariaDB's driver. Release 2 has useSsl, and release 3 adds sslMode.
func mariaDBMode(o options) mode {
	named := sslModes[o.word("sslMode")]
	// The driver needs more than a certificate to turn TLS on, but whoever names one expects TLS.
	implied := o.has("serverSslCert") && !o.has("sslMode", "useSsl", "useSSL")
	turnedOn := o.isTrue("useSsl") || o.isTrue("useSSL") || implied
	switch {
	case !turnedOn:
		return named
	case o.isTrue("trustServerCertificate"):
		return max(named, required)
	case o.isTrue("disableSslHostnameVerification"):
		return max(named, verifyAuthority)
	}
	return verifyHost
}
