package dump

import (
	"bytes"
	"encoding/hex"
	"errors"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/realmc/realmc/internal/source/sqltext"
)

// maxNesting is how deep the functions of one value may be.
const maxNesting = 50

// value reads one item of a row into r.row[slot], and reports whether the item is a constant.
// If not, the value is NULL. In either case it stops at the end of the item.
func (r *rows) value(slot int) bool {
	buffer := r.buffers[slot][:0]
	if buffer == nil {
		buffer = make([]byte, 0, 16) // nil would make an empty string NULL
	}
	r.depth = 0
	r.null = true
	value, ok := r.expression(buffer)
	if ok && (r.isSymbol(',') || r.isSymbol(')')) {
		r.buffers[slot] = value
		r.row[slot] = value
		if r.null {
			r.row[slot] = nil
		}
		return true
	}
	r.row[slot] = nil
	r.skipRestOfValue()
	return false
}

// skipRestOfValue moves out of the brackets that are open, and then to the end of the item.
func (r *rows) skipRestOfValue() {
	for r.depth > 0 && !r.atStatementEnd() {
		r.skipItem()
		if r.Is(")") {
			r.depth--
		}
		r.Next()
	}
	r.skipItem()
}

// expression appends terms that are joined by Oracle's ||, to which NULL adds nothing.
func (r *rows) expression(value []byte) ([]byte, bool) {
	value, ok := r.term(value)
	for ok && !r.MySQL && r.isSymbol('|') {
		r.Next()
		if !r.isSymbol('|') {
			return nil, false
		}
		r.Next()
		value, ok = r.term(value)
		if len(value) > sqltext.MaxToken {
			r.Fail(sqltext.ErrTooLong)
		}
	}
	return value, ok
}

// term appends a literal, or the result of a function.
func (r *rows) term(value []byte) ([]byte, bool) {
	// Nearly every value of a dump is a key, so such a number has a fast path. "0" may start "0x".
	if r.Kind == sqltext.Word && r.Text[0] >= '1' && r.Text[0] <= '9' {
		value = append(value, r.Text...)
		r.null = false
		r.Next()
		return value, true
	}
	if r.isSymbol('-') {
		value = append(value, '-')
		r.Next()
	}
	isDate := r.Is("DATE") || r.Is("TIMESTAMP")
	if isDate {
		r.Next()
	}
	// A character set, X or N may stand before a string.
	isHex := false
	for r.Kind == sqltext.Word && (r.Text[0] == '_' || r.Is("X") || r.Is("N")) {
		isHex = r.Is("X")
		r.Next()
	}
	isString := r.Kind == sqltext.String
	isNumber := r.Kind == sqltext.Word && r.Text[0] >= '0' && r.Text[0] <= '9'
	switch {
	case isNumber && bytes.HasPrefix(r.Text, []byte("0x")), isString && isHex:
		var err error
		value, err = hex.AppendDecode(value, bytes.TrimPrefix(r.Text, []byte("0x")))
		if err != nil {
			r.Fail(errors.New("a hexadecimal value is damaged"))
		}
	case isString && isDate:
		value = append(value, bytes.TrimSpace(r.Text)...)
	case isString && r.latin1:
		decoded, _ := charmap.Windows1252.NewDecoder().Bytes(r.Text) // MySQL's latin1 is Windows-1252
		value = append(value, decoded...)
	case isString, isNumber:
		value = append(value, r.Text...)
	case r.Is("NULL"):
		r.Next()
		return value, true
	case r.Kind == sqltext.Word || r.Is("("):
		return r.call(value)
	default:
		return nil, false
	}
	r.null = false
	r.Next()
	return value, true
}

// call appends the result of a function, or of an expression in brackets.
func (r *rows) call(value []byte) ([]byte, bool) {
	name := ""
	if r.Kind == sqltext.Word {
		name = strings.ToUpper(string(r.Text))
		r.Next()
	}
	if r.depth == maxNesting || !r.Is("(") {
		return nil, false
	}
	r.Next()
	r.depth++
	var args []string
	for !r.Is(")") {
		if len(args) > 0 {
			if len(args) == maxArguments || !r.Is(",") {
				return nil, false
			}
			r.Next()
		}
		arg, ok := r.expression(nil)
		if !ok {
			return nil, false
		}
		args = append(args, string(arg))
		// CHR(n USING NCHAR_CS) is another way to write NCHR(n).
		if name == "CHR" && r.Is("USING") {
			r.Next()
			if r.Is("NCHAR_CS") {
				r.Next()
				name = "NCHR"
			}
		}
	}
	r.depth--
	r.Next()
	// MySQL's CONCAT differs from Oracle's: a NULL makes the whole of it NULL.
	if name == "CONCAT" && r.MySQL {
		return nil, false
	}
	result, err := apply(name, args)
	if err != nil && !errors.Is(err, errNotConstant) {
		r.Fail(err)
	}
	if name == "EMPTY_CLOB" {
		r.null = false
	}
	return append(value, result...), err == nil
}
