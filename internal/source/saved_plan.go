package source

import (
	"fmt"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/text"
)

// maxSavedPlan is the size limit of a saved plan, in bytes. A plan holds up to two bundles.
const maxSavedPlan = 1 << 30

// OpenPlan reads a saved plan.
func (o Opener) OpenPlan(path string) (*deploy.Saved, error) {
	f, err := o.openFile(path)
	if err != nil {
		return nil, cannotRead(err)
	}
	defer f.Close()
	content, err := text.ReadAll(f, maxSavedPlan)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	saved, err := deploy.ReadSaved([]byte(content))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return saved, nil
}
