package report

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/dictionary"
	"github.com/realmc/realmc/internal/lists"
)

type permissionJSON struct {
	Name        bundle.Permission   `json:"name"`
	Tool        string              `json:"tool"`
	ToolTitle   string              `json:"tool_title"`
	Description string              `json:"description"`
	Access      bundle.Access       `json:"access"`
	Scope       bundle.Scope        `json:"scope"`
	Status      bundle.Status       `json:"status"`
	InUse       bool                `json:"in_use"`
	Declared    bool                `json:"declared"`
	Needs       []bundle.Set        `json:"needs"`
	Implies     bundle.Set          `json:"implies"`
	Conflicts   bundle.Set          `json:"conflicts"`
	Releases    []bundle.Release    `json:"releases"`
	Replaces    bundle.Set          `json:"replaces"`
	ReplacedBy  bundle.Set          `json:"replaced_by"`
	Meant       bundle.Permission   `json:"did_you_mean,omitempty"`
	Holders     []dictionary.Holder `json:"holders"`
	Edits       []dictionary.Edit   `json:"existing_sites"`
}

func (p *Printer) permissionsJSON(r *dictionary.Result, source dictionary.Origin) {
	permissions := make([]permissionJSON, len(r.Entries))
	for i, e := range r.Entries {
		permissions[i] = permissionJSON{
			Name:        e.Name,
			Tool:        e.Tool,
			ToolTitle:   e.ToolTitle,
			Description: e.Description,
			Access:      e.Access,
			Scope:       e.Scope,
			Status:      e.Status,
			InUse:       e.InUse,
			Declared:    e.Declared,
			Needs:       lists.OrEmpty(e.Needs),
			Implies:     e.Implies,
			Conflicts:   e.Conflicts,
			Releases:    lists.OrEmpty(e.Releases),
			Replaces:    e.Replaces,
			ReplacedBy:  e.ReplacedBy,
			Meant:       e.Meant,
			Holders:     lists.OrEmpty(e.Holders),
			Edits:       lists.OrEmpty(e.Edits),
		}
	}
	nearest := make([]bundle.Permission, len(r.Nearest))
	for i, e := range r.Nearest {
		nearest[i] = e.Name
	}
	p.json(struct {
		Format      int                   `json:"format"`
		Source      string                `json:"source"`
		Release     bundle.Release        `json:"release"`
		Words       string                `json:"words"`
		Found       bool                  `json:"found"`
		Permissions []permissionJSON      `json:"permissions"`
		Tools       []dictionary.ToolNote `json:"tools"`
		Correction  string                `json:"correction,omitempty"`
		Nearest     []bundle.Permission   `json:"nearest"`
		Notes       []string              `json:"notes"`
	}{
		Format:      jsonFormat,
		Source:      source.Name,
		Release:     r.Release,
		Words:       r.Words,
		Found:       r.Found,
		Permissions: permissions,
		Tools:       lists.OrEmpty(r.Tools),
		Correction:  r.Correction,
		Nearest:     nearest,
		Notes:       lists.OrEmpty(slices.Concat(r.Notes, source.Notes(r))),
	})
}
