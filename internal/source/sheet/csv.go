package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/realmc/realmc/internal/text"
)

// readText reads CSV or TSV.
func (r *reader) readText(in io.Reader) ([]*grid, error) {
	data, err := text.ReadLimited(in, maxFileSize)
	if err != nil {
		return nil, err
	}
	content, _, err := text.Decode(data)
	if bad, ok := errors.AsType[*text.EncodingError](err); ok {
		if !bad.Legacy {
			return nil, fmt.Errorf("%w; save it as CSV in UTF-8", err)
		}
		content, _ = charmap.Windows1252.NewDecoder().String(content)
		r.notes = append(r.notes, "it is not UTF-8, and was read as Windows-1252: check the names that have accents")
	}
	separator := findSeparator(content)
	if err := checkSize(content, separator); err != nil {
		return nil, err
	}
	if isClientOutput(content) {
		return r.splitClientOutput(content)
	}
	g, err := splitCSV(content, separator)
	return []*grid{g}, err
}

// checkSize counts rows and cells before the text is split, because an empty cell takes far more memory than its byte.
func checkSize(content string, separator byte) error {
	cells := 0
	rows := 0
	width := 0
	quoted := false
	for i := range len(content) {
		c := content[i]
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
			// A separator or line break inside quotes is only text.
		case c == separator:
			cells++
			width++
		case c == '\n' && i > 0 && content[i-1] != '\n':
			cells++
			rows++
			width = 0
		}
		if width >= maxColumns {
			return tooMany(maxColumns, "columns")
		}
	}
	switch {
	case cells > maxCells:
		return tooMany(maxCells, "cells")
	case rows > maxRows:
		return tooMany(maxRows, "rows")
	}
	return nil
}

func splitCSV(content string, separator byte) (*grid, error) {
	parser := csv.NewReader(strings.NewReader(content))
	parser.Comma = rune(separator)
	parser.FieldsPerRecord = -1
	// People put a space after a comma. With tabs as separators, trimming would also drop the empty cells.
	parser.TrimLeadingSpace = separator != '\t'
	g := &grid{}
	for {
		record, err := parser.Read()
		if errors.Is(err, io.EOF) {
			return g, nil
		}
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			const format = "line %d: a quote is missing or out of place; save the file as CSV again"
			return nil, fmt.Errorf(format, parseErr.StartLine)
		}
		line, _ := parser.FieldPos(0)
		if line == 1 && separatorLine().MatchString(content) {
			continue
		}
		for i, cell := range record {
			record[i] = undefuse(clean(cell))
		}
		g.add(row{cells: record, line: int32(line)})
	}
}

// separatorLine is Excel's way to name the separator.
var separatorLine = text.Regexp(`^"?sep=([,;\t|])"?[,;\t| ]*\n`)

// findSeparator returns the separator that the file names, or else the character that splits the most lines.
func findSeparator(content string) byte {
	if m := separatorLine().FindStringSubmatch(content); m != nil {
		return m[1][0]
	}
	const (
		sampleSize = 64 << 10
		// A line counts only so many times, so that one line of prose with many commas cannot decide.
		mostPerLine = 3
	)
	sample := content[:min(len(content), sampleSize)]
	best := byte(',')
	bestCount := 0
	for _, candidate := range []byte(",;\t|") {
		count := 0
		for line := range strings.Lines(sample) {
			count += min(mostPerLine, strings.Count(withoutQuoted(line), string(candidate)))
		}
		if count > bestCount {
			best = candidate
			bestCount = count
		}
	}
	return best
}

func withoutQuoted(line string) string {
	var b strings.Builder
	for i, part := range strings.Split(line, `"`) {
		if i%2 == 0 {
			b.WriteString(part)
		}
	}
	return b.String()
}
