package dburl

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"
)

// security gathers the TLS options, in our spelling and those of the JDBC drivers.
type security struct {
	mode, authority string
	unverified      bool
}

// set reports whether the option is one of TLS.
func (s *security) set(name, value string) bool {
	word := strings.ReplaceAll(strings.ToLower(value), "_", "-")
	switch name {
	case "tls", "sslmode", "ssl-mode":
		s.mode = word
	case "ssl", "usessl", "requiressl":
		if s.mode == "" || s.mode == "false" {
			s.mode = word
		}
	case "tls-ca", "ssl-ca", "serversslcert":
		s.authority = value
	case "trustservercertificate":
		s.unverified = word == "true"
	case "verifyservercertificate":
		s.unverified = word == "false"
	default:
		return false
	}
	return true
}

// config verifies the server unless the address says in so many words not to.
func (s *security) config(host string) (*tls.Config, error) {
	config := &tls.Config{ServerName: host, MinVersion: tls.VersionTLS12, InsecureSkipVerify: s.unverified}
	switch s.mode {
	case "":
		if s.authority == "" {
			return nil, nil //nolint:nilnil // no TLS
		}
	case "false", "disable", "disabled":
		return nil, nil //nolint:nilnil // no TLS
	case "skip-verify", "trust":
		config.InsecureSkipVerify = true
	case "true", "required", "preferred", "verify-ca", "verify-full", "verify-identity":
	default:
		return nil, errors.New("the address has an unknown TLS mode: use tls=true, tls=false or tls=skip-verify")
	}
	if s.authority != "" {
		pem, err := os.ReadFile(s.authority)
		if err != nil {
			return nil, fmt.Errorf("cannot read the certificate authority: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no certificate in PEM form", s.authority)
		}
	}
	return config, nil
}
