package sheet

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// A richText is a workbook's string, which may have a format of its own for each run of letters.
type richText struct {
	text  string
	doubt doubt
}

// A textBuilder gathers one richText from the elements inside it.
type textBuilder struct {
	content []byte
	doubt   doubt

	inText bool
	// inPhonetic is true inside the pronunciation guide that Japanese text may carry.
	inPhonetic bool
	// runDoubt is the doubt about the current run.
	runDoubt doubt
}

func (b *textBuilder) start(element xml.StartElement) {
	switch element.Name.Local {
	case "t":
		b.inText = !b.inPhonetic
	case "rPh":
		b.inPhonetic = true
	case "r":
		b.runDoubt = noDoubt
	case "strike":
		if !isFalse(attribute(element, "val")) {
			b.runDoubt = struck
		}
	case "rFont":
		if isSymbolFont(attribute(element, "val")) {
			b.runDoubt = symbolFont
		}
	}
}

func (b *textBuilder) text(data []byte) {
	if !b.inText {
		return
	}
	b.content = append(b.content, data...)
	if b.runDoubt != noDoubt && strings.TrimSpace(string(data)) != "" {
		b.doubt = b.runDoubt
	}
}

func (b *textBuilder) end(name string) {
	switch name {
	case "t":
		b.inText = false
	case "rPh":
		b.inPhonetic = false
	}
}

// take returns the text that was gathered, and resets the builder.
func (b *textBuilder) take() richText {
	taken := richText{text: clean(unescape(string(b.content))), doubt: b.doubt}
	*b = textBuilder{content: b.content[:0]}
	return taken
}

// escaped is how a workbook writes a character that XML cannot hold, such as _x000D_.
var escaped = text.Regexp(`_x[0-9A-Fa-f]{4}_`)

func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escaped().ReplaceAllStringFunc(s, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern admits only such digits
		return string(rune(code))
	})
}

// A stringTable reads the strings that the sheets share.
type stringTable struct {
	builder textBuilder
	strings []richText
}

func (w *workbook) readStrings(part string) error {
	var table stringTable
	err := w.stream(part, &table)
	w.strings = table.strings
	return err
}

func (t *stringTable) start(element xml.StartElement) error {
	t.builder.start(element)
	return nil
}

func (t *stringTable) text(data []byte) { t.builder.text(data) }

func (t *stringTable) end(name string) error {
	t.builder.end(name)
	if name == "si" {
		t.strings = append(t.strings, t.builder.take())
	}
	if len(t.strings) > maxCells {
		return tooMany(maxCells, "cells")
	}
	return nil
}
