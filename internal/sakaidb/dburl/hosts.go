package dburl

import (
	"cmp"
	"errors"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// A Server is one host of an address, or a socket.
type Server struct {
	// Replica is true if the address makes the server a replica, which is never written to.
	Replica bool
	// Standby is true if Connector/J would fail over to the server, but only to read.
	Standby bool

	host, port, socket string
	security           security
}

// String returns the host and port, or the socket.
func (s Server) String() string { return cmp.Or(s.socket, net.JoinHostPort(s.host, s.port)) }

// isLocal reports whether a connection to the server stays on this machine.
func (s Server) isLocal() bool {
	return s.socket != "" || strings.EqualFold(s.host, "localhost") || net.ParseIP(s.host).IsLoopback()
}

// A failover is what a jdbc: scheme says about the hosts after the first.
type failover int

const (
	asTheDriverDoes failover = iota
	amongEquals
	toReplicas
)

// A host is one item of a host list.
type host struct {
	name, port string
	options    options
}

// errHost does not quote the host: if the user forgot the @, it holds the password.
var errHost = errors.New("the address does not have a host and a numeric port: " + howToWrite)

// bracketedList matches Connector/J's [HOST,HOST], and no IPv6 address.
var bracketedList = text.Regexp(`^\[([^\[\]]*,[^\[\]]*)\]$`)

// parseHosts returns at least one host, whose name may be empty. Commas separate the hosts. Each is
// HOST[:PORT], address=(host=HOST)(port=PORT) or (host=HOST,port=PORT).
func parseHosts(list string) ([]host, error) {
	list = bracketedList().ReplaceAllString(list, "$1")
	var hosts []host
	for more := true; more; {
		var item string
		item, list, more = cutOutsideBrackets(list, ',')
		h := parseHost(strings.TrimSpace(item))
		// An address with a socket has no host at all, but a list must have no empty item.
		isInList := more || len(hosts) > 0
		if !h.isValid() || (isInList && item == "") {
			return nil, errHost
		}
		hosts = append(hosts, h)
	}
	return hosts, nil
}

func (h host) isValid() bool {
	_, err := strconv.ParseUint(h.port, 10, 16)
	if err != nil {
		return false
	}
	if strings.Contains(h.name, ":") {
		return net.ParseIP(h.name) != nil // only an IPv6 address has a colon
	}
	return !strings.ContainsAny(h.name, ",()[]=/ ")
}

func parseHost(item string) host {
	const defaultPort = "3306"
	pairs, isAddress := strings.CutPrefix(item, "address=")
	inBrackets := strings.HasPrefix(pairs, "(") && strings.HasSuffix(pairs, ")")
	if !inBrackets {
		name, port, err := net.SplitHostPort(item)
		if err != nil {
			return host{name: strings.Trim(item, "[]"), port: defaultPort}
		}
		return host{name: name, port: port}
	}
	separator := ","
	if isAddress {
		separator = ")"
		pairs = strings.ReplaceAll(pairs, "(", "")
	}
	h := host{port: defaultPort}
	for _, o := range parseOptions(strings.Trim(pairs, "()"), separator) {
		o.value = strings.TrimSpace(o.value)
		switch strings.ToLower(o.name) {
		case "host":
			h.name = strings.Trim(o.value, "[]")
		case "port":
			h.port = o.value
		case "address":
			inner := parseHost(o.value)
			h.name = inner.name
			h.port = inner.port
		case "type":
			h.options = append(h.options, option{"type", o.value})
		default:
			h.options = append(h.options, o)
		}
	}
	return h
}

// cutOutsideBrackets is like [strings.Cut], but ignores a separator inside () or [].
func cutOutsideBrackets(s string, separator byte) (before, after string, found bool) {
	depth := 0
	for i := range len(s) {
		c := s[i]
		switch {
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == separator && depth <= 0:
			return s[:i], s[i+1:], true
		}
	}
	return s, "", false
}

// servers returns the primaries and then the replicas, each in the order of the list.
func (u parts) servers(hosts []host) ([]Server, error) {
	isPlainConnectorJ := u.driver == connectorJ && u.failover == asTheDriverDoes
	writesOnlyToFirst := isPlainConnectorJ && !u.options.isFalse("failOverReadOnly")
	var primaries, replicas []Server
	for i, h := range hosts {
		s, err := u.server(h)
		if err != nil {
			return nil, err
		}
		switch h.options.word("type") {
		case "master", "primary", "source": // not a replica
		case "slave", "replica":
			s.Replica = true
		case "":
			s.Replica = i > 0 && u.failover == toReplicas
		default:
			return nil, errors.New("a host in the address has an unknown type: use primary or replica")
		}
		s.Standby = i > 0 && writesOnlyToFirst
		if s.Replica {
			replicas = append(replicas, s)
		} else {
			primaries = append(primaries, s)
		}
	}
	return slices.Concat(primaries, replicas), nil
}

func (u parts) server(h host) (Server, error) {
	all := slices.Concat(u.options, h.options)
	s := Server{host: h.name, port: h.port, socket: all.respelled().get("socket", "localSocket")}
	if s.host == "" && s.socket == "" && u.driver != connectorJ {
		return Server{}, errors.New("the address names neither a host nor a ?socket=PATH: " + howToWrite)
	}
	s.host = cmp.Or(s.host, "localhost")
	var err error
	s.security, err = u.driver.security(all)
	// Over a socket, TLS is used only if the address requires it.
	if s.socket != "" && s.security.mode == preferred {
		s.security.mode = plain
	}
	return s, err
}
