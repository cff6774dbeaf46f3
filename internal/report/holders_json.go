package report

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/lists"
)

type routeJSON struct {
	bundle.Grant
	location
}

func (p *Printer) routesJSON(routes []explain.Route) []routeJSON {
	list := make([]routeJSON, len(routes))
	for i, route := range routes {
		list[i] = routeJSON{Grant: route.Grant, location: p.location(route.At)}
	}
	return list
}

type superusersJSON struct {
	Members []bundle.Login `json:"superusers"`
	BuiltIn []bundle.Login `json:"built_in_superusers"`
}

func superusersOf(s explain.Superusers) superusersJSON {
	return superusersJSON{Members: lists.OrEmpty(s.Members), BuiltIn: s.BuiltIn}
}

func (p *Printer) holdersJSON(h *explain.Holders) {
	type holderJSON struct {
		Permission bundle.Permission `json:"permission"`
		Context    bundle.Context    `json:"context"`
		Role       bundle.RoleName   `json:"role"`
		Routes     []routeJSON       `json:"routes"`
	}
	list := make([]holderJSON, len(h.List))
	for i, holder := range h.List {
		list[i] = holderJSON{
			Permission: holder.Permission,
			Context:    holder.Context,
			Role:       holder.Role,
			Routes:     p.routesJSON(holder.Routes),
		}
	}
	p.json(struct {
		Format      int               `json:"format"`
		Permissions bundle.Set        `json:"permissions"`
		Holders     []holderJSON      `json:"holders"`
		Existing    *explain.Existing `json:"existing"`
		superusersJSON
		Notes []string `json:"notes"`
	}{
		Format:         jsonFormat,
		Permissions:    h.Permissions,
		Holders:        list,
		Existing:       h.Existing,
		superusersJSON: superusersOf(h.Superusers),
		Notes:          lists.OrEmpty(h.Notes),
	})
}

type (
	placeHoldersJSON struct {
		Permission bundle.Permission `json:"permission"`
		explain.Part
		Roles  []roleHolderJSON   `json:"roles"`
		People []personHolderJSON `json:"people"`
	}
	roleHolderJSON struct {
		Role     bundle.RoleName `json:"role"`
		UserType bundle.Type     `json:"user_type,omitempty"`
		Except   []bundle.Type   `json:"except_user_types,omitempty"`
		Routes   []routeJSON     `json:"routes"`
	}
	personHolderJSON struct {
		Login     bundle.Login      `json:"login"`
		Roles     []bundle.RoleName `json:"roles"`
		Superuser bool              `json:"superuser"`
		Routes    []routeJSON       `json:"routes"`
	}
)

func (p *Printer) siteHoldersJSON(h *explain.SiteHolders) {
	places := make([]placeHoldersJSON, len(h.Places))
	for i, place := range h.Places {
		roles := make([]roleHolderJSON, len(place.Roles))
		for j, role := range place.Roles {
			roles[j] = roleHolderJSON{
				Role:     role.Role,
				UserType: role.UserType,
				Except:   role.ExceptTypes,
				Routes:   p.routesJSON(role.Routes),
			}
		}
		people := make([]personHolderJSON, len(place.People))
		for j, person := range place.People {
			people[j] = personHolderJSON{
				Login:     person.Login,
				Roles:     lists.OrEmpty(person.Roles),
				Superuser: person.Superuser,
				Routes:    p.routesJSON(person.Routes),
			}
		}
		places[i] = placeHoldersJSON{Permission: place.Permission, Part: place.Part, Roles: roles, People: people}
	}
	p.json(struct {
		Format      int                `json:"format"`
		Site        explain.Site       `json:"site"`
		Permissions bundle.Set         `json:"permissions"`
		Places      []placeHoldersJSON `json:"places"`
		Inactive    []explain.Member   `json:"inactive"`
		superusersJSON
		Notes []string `json:"notes"`
	}{
		Format:         jsonFormat,
		Site:           h.Site,
		Permissions:    h.Permissions,
		Places:         places,
		Inactive:       lists.OrEmpty(h.Inactive),
		superusersJSON: superusersOf(h.Superusers),
		Notes:          lists.OrEmpty(h.Notes),
	})
}
