package dump

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// maxArguments is the most that a function of [apply] takes.
const maxArguments = 3

var errNotConstant = errors.New("the function is not one with which tools write a constant")

// apply computes one of the functions with which tools write a constant. The function "" is a pair of brackets.
func apply(function string, args []string) (string, error) {
	switch fmt.Sprint(function, "/", len(args)) {
	case "/1", "TO_CLOB/1", "TO_NCLOB/1", "TO_CHAR/1", "TO_NCHAR/1":
		return args[0], nil
	case "EMPTY_CLOB/0":
		return "", nil
	case "CONCAT/2":
		return args[0] + args[1], nil
	case "CHR/1":
		return chr(args[0])
	case "NCHR/1":
		return nchr(args[0])
	case "UNISTR/1":
		return unistr(args[0])
	case "TO_DATE/2", "TO_DATE/3", "TO_TIMESTAMP/2", "TO_TIMESTAMP/3":
		return toDate(args[0], args[1])
	}
	return "", errNotConstant
}

// chr is Oracle's CHR. As in a database in UTF-8, the number holds the bytes of the character.
func chr(number string) (string, error) {
	code, err := strconv.ParseUint(number, 10, 32)
	if err != nil {
		return "", errNotConstant
	}
	if code < utf8.RuneSelf {
		return string(rune(code)), nil
	}
	character := new(big.Int).SetUint64(code).Bytes()
	if !utf8.Valid(character) {
		return "", fmt.Errorf("CHR(%d) depends on the database's character set: write the character itself", code)
	}
	return string(character), nil
}

// nchr is Oracle's NCHR. The number is a code unit of UTF-16.
func nchr(number string) (string, error) {
	code, err := strconv.ParseUint(number, 10, 16)
	if err != nil || utf16.IsSurrogate(rune(code)) {
		return "", errNotConstant
	}
	return string(rune(code)), nil
}

// unistr is Oracle's UNISTR. It reads \XXXX as a code unit of UTF-16, and \\ as a backslash.
func unistr(s string) (string, error) {
	const escapeLength = len(`\00E9`)
	var units []uint16
	for rest := s; rest != ""; {
		c, size := utf8.DecodeRuneInString(rest)
		switch {
		case c == utf8.RuneError && size == 1:
			return "", fmt.Errorf("the value %.60q is not UTF-8: save the file as UTF-8", s)
		case c != '\\':
			units = utf16.AppendRune(units, c)
		case strings.HasPrefix(rest, `\\`):
			units = append(units, '\\')
			size = 2
		default:
			size = escapeLength
			unit, err := strconv.ParseUint(rest[1:min(size, len(rest))], 16, 16)
			if err != nil || len(rest) < size {
				return "", fmt.Errorf("in UNISTR(%.60q), a backslash needs four hexadecimal digits after it", s)
			}
			units = append(units, uint16(unit))
		}
		rest = rest[size:]
	}
	return string(utf16.Decode(units)), nil
}
