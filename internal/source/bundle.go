package source

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/policies"
)

const maxBundleSize = 128 << 20

func (o Opener) readBundle(name string, r io.Reader) (*Source, error) {
	content, err := text.ReadAll(r, maxBundleSize)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	b, err := bundle.Read(strings.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if stale := staleContexts(content, b); len(stale) > 0 {
		const format = "%s: its effective table does not match its realms for %s; realmc uses the realms"
		o.Notify(fmt.Sprintf(format, name, text.Some(stale, 3)))
	}
	b.Catalog, err = policies.Complete(b.Catalog, b.Catalog.Release)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Source{Policy: &compile.Policy{Name: name, Bundle: b}}, nil
}

// staleContexts returns the contexts in which the stored effective table differs from what the realms give.
// There, a program that reads the table would get other answers than realmc does.
func staleContexts(content string, b *bundle.Bundle) []bundle.Context {
	var stored struct {
		Effective map[bundle.Context]bundle.Table `json:"effective"`
	}
	if err := json.Unmarshal([]byte(content), &stored); err != nil {
		return nil // bundle.Read has accepted the same content
	}
	samePermissions := func(stored, computed bundle.Set) bool {
		return slices.Equal(bundle.NewSet(stored...), computed)
	}
	var stale []bundle.Context
	for _, context := range slices.Sorted(maps.Keys(stored.Effective)) {
		if !maps.EqualFunc(stored.Effective[context].Roles, b.Effective(context).Roles, samePermissions) {
			stale = append(stale, context)
		}
	}
	return stale
}
