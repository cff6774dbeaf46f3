// Package stock finds the fresh install that a source is measured against.
package stock

import (
	"cmp"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/policies"
)

// Nearest returns a fresh install of the release, or of the nearest that is built in.
func Nearest(release bundle.Release) *bundle.Bundle {
	release = cmp.Or(release, policies.Latest())
	if release.Legacy() {
		release = "sakai:2.4"
	}
	install, err := policies.Stock(release)
	if err != nil {
		return &bundle.Bundle{} // a caller's own release: nothing is stock
	}
	return install
}
