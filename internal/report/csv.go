package report

import (
	"encoding/csv"
	"iter"
	"slices"

	"github.com/realmc/realmc/internal/source/sheet"
	"github.com/realmc/realmc/internal/text"
)

// csv writes records that are safe to open in a spreadsheet, or to print. It reads the records twice.
func (p *Printer) csv(records iter.Seq[[]string]) {
	// Without a byte-order mark, Excel takes UTF-8 for a legacy code page.
	hasNonASCII := func(field string) bool { return !text.IsASCII(field) }
	for record := range records {
		if slices.ContainsFunc(record, hasNonASCII) {
			p.raw("\uFEFF")
			break
		}
	}
	w := csv.NewWriter(p)
	for record := range records {
		for i, field := range record {
			record[i] = sheet.Defuse(text.Visible(field))
		}
		p.keep(w.Write(record))
	}
	w.Flush()
}
