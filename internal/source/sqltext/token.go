package sqltext

import "strings"

// MaxToken is the size in bytes of the longest name or value that is kept.
const MaxToken = 16 << 20

// A Kind is a sort of token.
type Kind uint8

// The kinds.
const (
	EOF    Kind = iota
	Word        // a keyword, name, number or @variable
	Name        // a quoted name
	String      // Text is the value
	Symbol      // any other character
)

// A Token is valid until the next is read.
type Token struct {
	Kind Kind
	Text []byte
	Line int
}

// Is reports whether the token is a keyword, in any letter case, or a symbol.
func (t Token) Is(s string) bool {
	return (t.Kind == Word || t.Kind == Symbol) && len(t.Text) == len(s) && strings.EqualFold(string(t.Text), s)
}
