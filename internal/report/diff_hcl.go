package report

import (
	"fmt"
	"strings"

	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/importer"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/text"
)

// Gains writes grant blocks for the old side's policy. They grant the permissions that only the new side has.
func (p *Printer) Gains(r *diff.Report, from, to review.Side) {
	blocks, others := importer.Gains(r, from.Bundle, "keep")
	header := fmt.Sprintf("Written by realmc diff: permissions that %s has, and the policy lacked.", to.Name)
	if len(others) > 0 {
		header += " It leaves out " + text.Count(len(others), "other difference") + ", which no grant block can make."
	}
	p.hcl("the diff's HCL", hclComment("", header)+"\n"+strings.Join(blocks, "\n\n"))
}
