package dburl

import (
	"bytes"
	"cmp"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/pavlo-v-chernykh/keystore-go/v4"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/realmc/realmc/internal/text"
)

// An authority says whose signature on a server's certificate is trusted. The zero value trusts
// the system's authorities.
type authority struct {
	// path is a file of certificates, or a Java trust store.
	path          string
	isStore       bool
	storePassword string
	// inline holds the certificates themselves.
	inline string
	// noSystem is true if the address forbids the system's authorities.
	noSystem bool
}

func jdbcAuthority(all options) authority {
	if path := all.get("tls-ca", "ssl-ca"); path != "" {
		return authority{path: path}
	}
	if store := all.get("trustCertificateKeyStoreUrl", "trustStore"); store != "" {
		password := all.get("trustCertificateKeyStorePassword", "trustStorePassword")
		return authority{path: localPath(store), isStore: true, storePassword: password}
	}
	certificate := all.get("serverSslCert")
	if strings.HasPrefix(certificate, "-----BEGIN") {
		return authority{inline: certificate}
	}
	return authority{path: localPath(certificate), noSystem: all.isFalse("fallbackToSystemTrustStore")}
}

// fileScheme matches the start of file:PATH, file:///PATH and file:///C:/PATH.
var fileScheme = text.Regexp(`^file:(?://(?:localhost)?)?(?:/([A-Za-z]:))?`)

func localPath(location string) string { return fileScheme().ReplaceAllString(location, "$1") }

func (a authority) isSystem() bool { return a.path == "" && a.inline == "" }

// load reads the trusted certificates. It returns nil for the system's authorities, as package x509 expects.
func (a authority) load() (*x509.CertPool, error) {
	if a.isSystem() && a.noSystem {
		return nil, errors.New("the address names no trust store, and forbids the system's trust store")
	}
	if a.isSystem() {
		return nil, nil //nolint:nilnil // see the contract
	}
	name := cmp.Or(a.path, "serverSslCert")
	certificates, err := a.certificates()
	if err != nil {
		return nil, fmt.Errorf("cannot read the certificate authority in %s: %w", name, err)
	}
	if len(certificates) == 0 {
		return nil, fmt.Errorf("%s holds no certificate in PEM form", name)
	}
	pool := x509.NewCertPool()
	for _, c := range certificates {
		pool.AddCert(c)
	}
	return pool, nil
}

// jksMagic is how a trust store in Java's own format starts.
var jksMagic = []byte("\xFE\xED\xFE\xED")

func (a authority) certificates() ([]*x509.Certificate, error) {
	if a.inline != "" {
		return parseCertificates([]byte(a.inline)), nil
	}
	if strings.HasPrefix(a.path, "classpath:") {
		return nil, errors.New("realmc cannot read files on Sakai's class path")
	}
	data, err := readCertificateFile(a.path)
	switch {
	case err != nil:
		return nil, err
	case !a.isStore:
		return parseCertificates(data), nil
	case bytes.HasPrefix(data, jksMagic):
		return parseJKS(data, a.storePassword)
	}
	return pkcs12.DecodeTrustStore(data, a.storePassword)
}

// readCertificateFile leaves the path out if it cannot open the file, since its caller names the file.
func readCertificateFile(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err) // the errors of os.Open are of the type *fs.PathError
	}
	defer f.Close()
	return text.ReadLimited(f, maxFileSize)
}

// pemCertificate also matches a certificate that has lost its line ends, as one in a URL has.
var pemCertificate = text.Regexp(`-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----`)

// parseCertificates reads DER or PEM. It skips a damaged certificate, which is then not trusted.
func parseCertificates(data []byte) []*x509.Certificate {
	if certificates, err := x509.ParseCertificates(data); err == nil {
		return certificates
	}
	decoded, _, _ := text.Decode(data) // only the ASCII in it matters
	var certificates []*x509.Certificate
	for _, match := range pemCertificate().FindAllStringSubmatch(decoded, -1) {
		der, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(match[1]), ""))
		if err != nil {
			continue
		}
		if c, err := x509.ParseCertificate(der); err == nil {
			certificates = append(certificates, c)
		}
	}
	return certificates
}

func parseJKS(data []byte, password string) ([]*x509.Certificate, error) {
	store := keystore.New()
	err := store.Load(bytes.NewReader(data), []byte(password))
	if err != nil {
		return nil, errors.New("the trust store is damaged, or its password in the address is missing or wrong")
	}
	var certificates []*x509.Certificate
	for _, alias := range store.Aliases() {
		entry, err := store.GetTrustedCertificateEntry(alias)
		if err == nil { // other entries are keys
			certificates = append(certificates, parseCertificates(entry.Certificate.Content)...)
		}
	}
	return certificates, nil
}
