package dburl

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// An Attempt is one try to connect to one server.
type Attempt struct {
	// Config holds the driver's settings.
	Config *mysql.Config

	address *Address
	server  Server
	// roots is nil for the system's authorities.
	roots *x509.CertPool
	// encrypted is true once the server has shown a certificate.
	encrypted bool
}

// Attempt prepares a connection to one of the address's servers. It reads the certificates that this needs.
func (a *Address) Attempt(server Server) (*Attempt, error) {
	c := mysql.NewConfig()
	c.User = a.User
	c.Passwd = a.Password.Text
	c.DBName = a.database
	c.Addr = server.String()
	c.Net = "tcp"
	if server.socket != "" {
		c.Net = "unix"
	}
	c.Timeout = a.timeout
	c.ReadTimeout = a.readTimeout
	c.WriteTimeout = a.readTimeout
	c.InterpolateParams = true
	c.Logger = &mysql.NopLogger{}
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
	attempt := &Attempt{Config: c, address: a, server: server}
	if err := attempt.setTLS(); err != nil {
		return nil, err
	}
	return attempt, nil
}

func (t *Attempt) setTLS() error {
	s := t.server.security
	if s.mode == plain {
		return nil
	}
	t.Config.AllowFallbackToPlaintext = s.mode == preferred
	t.Config.TLS = &tls.Config{
		ServerName: t.server.host,
		MinVersion: s.minVersion,
		// The built-in check cannot leave out the host name, so verify takes its place.
		InsecureSkipVerify: true,
		VerifyConnection:   t.verify,
	}
	if s.mode >= verifyAuthority {
		var err error
		t.roots, err = s.authority.load()
		if err != nil {
			return fmt.Errorf("%w\n%s", err, t.authorityAdvice())
		}
	}
	if s.certificate != "" {
		pair, err := tls.LoadX509KeyPair(s.certificate, cmp.Or(s.key, s.certificate))
		if err != nil {
			return fmt.Errorf("cannot read the client's certificate: %w\n"+
				"tls-cert and tls-key must name files in PEM form, and the key must have no passphrase", err)
		}
		t.Config.TLS.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return &pair, nil
		}
	}
	return nil
}

// verify runs in the TLS handshake, before the password is used.
func (t *Attempt) verify(state tls.ConnectionState) error {
	t.encrypted = true
	s := t.server.security
	if s.mode < verifyAuthority {
		return nil
	}
	// The handshake has failed already if the server showed no certificate.
	leaf := state.PeerCertificates[0]
	intermediates := x509.NewCertPool()
	for _, c := range state.PeerCertificates[1:] {
		intermediates.AddCert(c)
	}
	_, err := leaf.Verify(x509.VerifyOptions{Roots: t.roots, Intermediates: intermediates})
	// Old certificates list no names, and have the host only as their common name.
	listsNames := len(leaf.DNSNames)+len(leaf.IPAddresses) > 0
	byCommonName := s.acceptsCommonName && !listsNames && strings.EqualFold(leaf.Subject.CommonName, t.server.host)
	if err == nil && s.mode == verifyHost && !byCommonName {
		err = leaf.VerifyHostname(t.server.host)
	}
	if err != nil {
		return &tls.CertificateVerificationError{UnverifiedCertificates: state.PeerCertificates, Err: err}
	}
	return nil
}
