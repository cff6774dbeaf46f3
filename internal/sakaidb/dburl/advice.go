package dburl

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"

	"github.com/go-sql-driver/mysql"
)

// ErrDenied is wrapped when the server refuses the account or its password.
var ErrDenied = errors.New("access denied")

// The server's errors while connecting.
const (
	tooManyConnections = 1040
	accessDenied       = 1045
	nodeNotReady       = 1047
	shuttingDown       = 1053
	deniedNoPassword   = 1698
	insecureTransport  = 3159
)

// serverError returns the number of the server's error, or 0 if the error is not from the server.
func serverError(err error) uint16 {
	if refusal, ok := errors.AsType[*mysql.MySQLError](err); ok {
		return refusal.Number
	}
	return 0
}

// IsDown reports whether a connection error means that the server is out of service, so that another may be tried.
// It is false for a refused certificate or password, which must not go unnoticed.
func IsDown(err error) bool {
	switch serverError(err) {
	case tooManyConnections, nodeNotReady, shuttingDown:
		return true
	}
	failure, ok := errors.AsType[*net.OpError](err)
	unreachable := ok && failure.Op == "dial"
	return unreachable || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, mysql.ErrInvalidConn)
}

// Explain adds advice to a connection error, if it knows any.
func (t *Attempt) Explain(err error) error {
	add := t.address.Add
	if unverified, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return t.explainCertificate(unverified.Err)
	}
	number := serverError(err)
	switch {
	case number == insecureTransport:
		return errors.New("the server accepts only connections with TLS\nTo use TLS, " + add("tls=true"))
	case number == accessDenied, number == deniedNoPassword:
		return t.explainDenial()
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("no answer within %s: check the host and port, or %s", t.Config.Timeout, add("timeout=60s"))
	case errors.Is(err, mysql.ErrNoTLS):
		return errors.New("the address asks for TLS, and the server does not offer it\n" +
			"To connect without encryption, " + add("tls=false"))
	case t.encrypted && errors.Is(err, mysql.ErrInvalidConn):
		return errors.New("the server closed the connection after the TLS handshake\n" + t.clientCertificateAdvice())
	case t.Config.TLS != nil && isHandshakeFailure(err):
		return fmt.Errorf("the TLS handshake failed: %w\n"+
			"realmc needs %s or later on the server. To connect without encryption, %s",
			err, tls.VersionName(t.Config.TLS.MinVersion), add("tls=false"))
	}
	return err
}

// isHandshakeFailure also looks at the error's text, as package tls has no type for most of its errors.
// A read error must be from the handshake: after that, the driver replaces read errors with its own.
func isHandshakeFailure(err error) bool {
	failure, ok := errors.AsType[*net.OpError](err)
	failedToRead := ok && failure.Op == "read"
	return failedToRead || errors.Is(err, io.EOF) || strings.Contains(err.Error(), "tls: ")
}

func (t *Attempt) explainCertificate(err error) error {
	const refused = "the server's certificate is refused: %w\n%s"
	if _, ok := errors.AsType[x509.HostnameError](err); ok {
		return fmt.Errorf(refused, err, "Use a host name that the certificate has. "+
			"To verify only who signed it, "+t.address.Add("tls=skip-hostname"))
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return fmt.Errorf(refused, err,
			"Have the certificate renewed. To encrypt without verifying, "+t.address.Add("tls=skip-verify"))
	}
	return fmt.Errorf(refused, err, t.authorityAdvice())
}

func (t *Attempt) authorityAdvice() string {
	return "To name a PEM file with the certificate of the server or its authority, " + t.address.Add("tls-ca=FILE") +
		"\nTo encrypt without verifying, " + t.address.Add("tls=skip-verify")
}

func (t *Attempt) clientCertificateAdvice() string {
	return "If the account needs a client certificate, " + t.address.Add("tls-cert=FILE&tls-key=FILE")
}

// explainDenial gives advice on the password and on TLS. The server gives the same
// error for a wrong password as for an account that must use TLS and does not.
func (t *Attempt) explainDenial() error {
	password := t.address.Password
	var advice string
	switch {
	case password.Text == "":
		advice = "set the password in " + PasswordVariable
	case password.unexpanded:
		advice = "the password in " + password.From + " has a ${…} that nothing sets; set " + PasswordVariable
	case password.From != "" && strings.TrimSpace(password.Text) != password.Text:
		advice = "the password in " + password.From +
			" starts or ends with white space, which counts as part of the password"
	case password.From != "":
		advice = "check the name, and the password in " + password.From
	default:
		advice = "check the name and the password"
	}
	s := t.server.security
	switch {
	case t.encrypted && s.certificate == "" && s.hasKeyStore:
		advice += "\nrealmc does not read the key store in the address. " + t.clientCertificateAdvice()
	case t.encrypted && s.certificate == "":
		advice += "\n" + t.clientCertificateAdvice()
	case s.mode == plain && t.server.socket == "":
		advice += "\nIf the account needs TLS, " + t.address.Add("tls=true")
	}
	return fmt.Errorf("%w for the user %q: %s", ErrDenied, t.address.User, advice)
}

// Caveat says in what way a connection that was made is not secure, or returns "".
func (t *Attempt) Caveat() string {
	s := t.server.security
	switch {
	case s.mode == preferred && !t.encrypted:
		return t.server.String() + " offers no TLS, so the connection is not encrypted and the server is not verified"
	case s.mode == plain && t.address.driver != noDriver && !t.server.isLocal():
		return fmt.Sprintf("the connection to %s is not encrypted and the server is not verified; to use TLS, %s",
			t.server, t.address.Add("tls=true"))
	case s.mode == preferred, s.mode == required:
		return fmt.Sprintf("the connection to %s is encrypted, but the server is not verified; to verify it, %s",
			t.server, t.address.Add("tls=true&tls-ca=FILE"))
	case s.mode == verifyAuthority && s.authority.isSystem():
		return fmt.Sprintf("the host name of %s is not verified, so any public certificate is accepted; "+
			"to verify the name, %s", t.server, t.address.Add("tls=true"))
	}
	return ""
}
