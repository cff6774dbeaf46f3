package dburl

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// passwordPatterns each capture a password. A mark such as ":" or "=" stands right before the password.
var passwordPatterns = []*regexp.Regexp{
	regexp.MustCompile(`(?s)^(?:-[^=]*=)?(?:[A-Za-z:+-]+://)?[^:]*:(.+)@`),
	regexp.MustCompile(`(?i)password\d?=([^&]+)`),
	regexp.MustCompile(`(?is)jdbc:oracle:\w+:[^/@]*/(.+)@`),
}

// Redact removes from a message the passwords in command-line arguments. It is
// for errors that quote an argument which was never understood as an address.
func Redact(message string, args []string) string {
	for _, arg := range args {
		if strings.HasPrefix(arg, "git:") && !holdsURL(arg) {
			continue // a revision may have an @
		}
		for _, pattern := range passwordPatterns {
			for _, match := range pattern.FindAllStringSubmatchIndex(arg, -1) {
				message = maskPassword(message, arg, match)
			}
		}
	}
	return message
}

// maskPassword hides a password in a message. match has the offsets at which one of passwordPatterns matched arg.
func maskPassword(message, arg string, match []int) string {
	matchEnd := match[1]
	passwordStart := match[2]
	passwordEnd := match[3]
	// With the mark before it, a short password does not match ordinary words.
	secret := arg[passwordStart-1 : matchEnd]
	if strings.HasPrefix(secret, "://") {
		return message // no password: this is the scheme's colon
	}
	mask := secret[:1] + "***" + arg[passwordEnd:matchEnd]
	// The message may have the argument as %q writes it.
	quoted := strconv.Quote(secret)
	escaped := quoted[1 : len(quoted)-1]
	return strings.NewReplacer(secret, mask, escaped, mask).Replace(message)
}

func holdsURL(arg string) bool {
	return IsURL(arg) || strings.Contains(strings.ToLower(arg), ":jdbc:")
}

// Refuse returns an error if a value is a URL, or has one in it. Call it before a value is used as a path:
// package filepath changes a URL, and [Redact] would then no longer find its password.
// The error names what was expected, such as "a file".
func Refuse(expected string, values ...string) error {
	if slices.ContainsFunc(values, holdsURL) {
		return fmt.Errorf("expected %s, but got a URL; it is not shown, as it may hold a password", expected)
	}
	return nil
}

// hostPassword matches a password among the options of one host, and captures the option's name.
var hostPassword = text.Regexp(`(?i)(password\d?=)[^,)]*`)

// WithoutPassword returns a URL that leads to the same database with the same TLS, for a command that realmc suggests.
func WithoutPassword(spec string) string {
	u, err := split(spec)
	if err != nil {
		return ""
	}
	var kept []string
	for _, o := range u.options {
		isUsed := len(options{o}.respelled()) > 0
		if isUsed && !o.isSecret() {
			kept = append(kept, o.name+"="+escape(o.value))
		}
	}
	public := u.scheme + "://"
	if u.user != "" {
		public += escape(u.user) + "@"
	}
	public += hostPassword().ReplaceAllString(u.hosts, "$1") + "/" + escape(u.database)
	if len(kept) > 0 {
		public += "?" + strings.Join(kept, "&")
	}
	return public
}

func escape(s string) string {
	return strings.NewReplacer("%2F", "/", "+", "%20").Replace(url.QueryEscape(s))
}
