package report

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/lists"
)

type (
	verdictJSON struct {
		Allowed bool        `json:"allowed"`
		Why     string      `json:"why"`
		Routes  []routeJSON `json:"routes"`
	}
	placeVerdictJSON struct {
		explain.Part
		*verdictJSON
	}
	enrolmentJSON struct {
		explain.Site
		explain.Row
		Groups []explain.Row      `json:"groups"`
		Others []explain.Row      `json:"other_realms"`
		Places []placeVerdictJSON `json:"places,omitempty"`
	}
)

func (p *Printer) verdictJSON(v *explain.Verdict) *verdictJSON {
	if v == nil {
		return nil
	}
	return &verdictJSON{Allowed: v.Allowed, Why: v.Why, Routes: p.routesJSON(v.Routes)}
}

func (p *Printer) profileJSON(u *explain.Profile) {
	sites := make([]enrolmentJSON, len(u.Sites))
	for i, site := range u.Sites {
		sites[i] = enrolmentJSON{
			Site:   site.Site,
			Row:    site.Row,
			Groups: lists.OrEmpty(site.Groups),
			Others: lists.OrEmpty(site.Others),
		}
		for _, place := range site.Places {
			verdict := placeVerdictJSON{Part: place.Part, verdictJSON: p.verdictJSON(&place.Verdict)}
			sites[i].Places = append(sites[i].Places, verdict)
		}
	}
	p.json(struct {
		Format     int               `json:"format"`
		Login      bundle.Login      `json:"login"`
		ID         bundle.UserID     `json:"id"`
		Type       *bundle.Type      `json:"user_type"`
		Superuser  bool              `json:"superuser"`
		Permission bundle.Permission `json:"permission,omitempty"`
		OnAccount  *verdictJSON      `json:"on_account,omitempty"`
		InAnySite  *verdictJSON      `json:"in_any_site,omitempty"`
		Sites      []enrolmentJSON   `json:"sites"`
		Elsewhere  []explain.Row     `json:"other_realms"`
		Notes      []string          `json:"notes"`
	}{
		Format:     jsonFormat,
		Login:      u.Login,
		ID:         u.ID,
		Type:       u.Type,
		Superuser:  u.Superuser != "",
		Permission: u.Permission,
		OnAccount:  p.verdictJSON(u.OnAccount),
		InAnySite:  p.verdictJSON(u.InAnySite),
		Sites:      sites,
		Elsewhere:  lists.OrEmpty(u.Elsewhere),
		Notes:      lists.OrEmpty(u.Notes),
	})
}
