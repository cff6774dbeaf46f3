package report

import "github.com/realmc/realmc/diff"

// DiffFormats are the formats of [Printer.Diff].
var DiffFormats = []Format{Text, JSON, Markdown}

// Diff writes a comparison. Unless full is set, the text form sums up the
// permissions of each role that comes or goes.
func (p *Printer) Diff(format Format, r *diff.Report, full bool) {
	switch format {
	case JSON:
		p.json(struct {
			Format int `json:"format"`
			*diff.Report
		}{jsonFormat, r})
	case Markdown:
		var remarks []string
		for _, counts := range r.ExistingSites {
			remarks = append(remarks, string(counts.Role)+" changes in "+counts.String()+".")
		}
		p.diffMarkdown(markdownHeading(r), r, layoutDiff(r, full), remarks)
	default:
		p.line(bold("Access: "+string(r.Access)+"."), plain(" "+describeVerdict(r)))
		p.line()
		p.diffText(r, layoutDiff(r, full), full)
		p.line(bold(summarize(r)))
	}
}
