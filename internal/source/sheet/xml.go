package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
)

// A visitor takes the tokens of a part that is streamed.
type visitor interface {
	start(element xml.StartElement) error
	text(data []byte)
	end(name string) error
}

// stream visits a part. It keeps no stack of elements, so their depth costs no memory.
func (w *workbook) stream(name string, v visitor) error {
	content, err := w.open(name)
	if err != nil {
		return err
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	depth := 0
	rootClosed := false
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF) && rootClosed:
			return nil
		case errors.Is(err, io.EOF):
			return damage{fmt.Errorf("%s is cut short", name)}
		case err != nil:
			return damage{fmt.Errorf("%s: %w", name, err)}
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			rootClosed = false
			err = v.start(token)
		case xml.CharData:
			v.text(token)
		case xml.EndElement:
			depth--
			rootClosed = depth == 0
			err = v.end(token.Name.Local)
		}
		if err != nil {
			return err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return a.Value
		}
	}
	return ""
}

func isTrue(value string) bool  { return value == "1" || value == "true" }
func isFalse(value string) bool { return value == "0" || value == "false" }
