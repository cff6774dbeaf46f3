package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/importer"
	"github.com/realmc/realmc/internal/text"
)

// maxUnmendedRealms is how many realms a comment names.
const maxUnmendedRealms = 10

// Remedy writes a policy file with the blocks that end an audit's violations.
// Comments name the violations that remain.
func (p *Printer) Remedy(r *audit.Report, remedy *audit.Remedy) {
	parts := []string{hclComment("", remedyHeader(r, remedy))}
	for _, block := range remedy.Blocks {
		parts = append(parts, hclComments(block.Remarks)+importer.ExistingSites(block.ExistingSites)+"\n")
	}
	for _, left := range remedy.Unmended {
		note := hclComment("", "Not mended: "+left.Message)
		note += hclComment("  ", fmt.Sprintf("It breaks %s, and reaches %s.", left.Breaks(), left.Reach()))
		note += hclComment("  ", "Why: "+left.Why+".")
		note += hclComment("  ", "In "+text.Some(left.Realms, maxUnmendedRealms))
		parts = append(parts, note)
	}
	parts = append(parts, hclComments(r.Notes))
	p.hcl("the audit's HCL", strings.Join(parts, "\n"))
}

func remedyHeader(r *audit.Report, remedy *audit.Remedy) string {
	sentences := []string{
		fmt.Sprintf("Written by realmc audit of %s, on %s.", r.Database, r.Date.Format(time.DateOnly)),
		remedyOutcome(remedy) + ".",
	}
	for _, name := range remedy.Pending {
		sentence := `The policy's block "` + name + `" has not been applied yet, and is not repeated here.`
		sentences = append(sentences, sentence)
	}
	return strings.Join(sentences, " ")
}

func remedyOutcome(remedy *audit.Remedy) string {
	outcome := text.Count(len(remedy.Blocks), "block") + " to take access away"
	if len(remedy.Unmended) == 0 {
		return outcome + "; no violation is left once the policy is applied with this file"
	}
	return outcome + "; " + text.Count(len(remedy.Unmended), "violation") + " not mended"
}

// RemedyNotes lists the violations that the remedy's blocks do not mend. It is for standard error.
func (p *Printer) RemedyNotes(remedy *audit.Remedy) {
	for i, left := range remedy.Unmended {
		if i == maxAuditItems {
			p.Warning(fmt.Sprintf("%d more are not mended; the comments name them", len(remedy.Unmended)-i))
			break
		}
		p.Warning(fmt.Sprintf("not mended: %s (%s)", left.Message, left.Why))
	}
	p.Notice(remedyOutcome(remedy))
}
