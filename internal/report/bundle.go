package report

import "github.com/realmc/realmc/bundle"

// Bundle writes a bundle as JSON.
func (p *Printer) Bundle(b *bundle.Bundle) { p.keep(b.Write(p)) }

// Schema writes the JSON Schema of bundles.
func (p *Printer) Schema() { p.raw(bundle.Schema) }
