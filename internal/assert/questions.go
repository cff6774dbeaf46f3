package assert

import (
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/lang"
)

// typesOf returns the types that narrow an assert, or else no type and all that the bundle knows.
func typesOf(b *bundle.Bundle, kind bundle.Context, narrowed []lang.Name) []bundle.Type {
	if narrowed == nil {
		return slices.Compact(append([]bundle.Type{""}, b.Types(kind)...))
	}
	return Narrowed(narrowed)
}

// Narrowed returns the types that an assert's site_types or user_types names.
func Narrowed(names []lang.Name) []bundle.Type {
	types := make([]bundle.Type, len(names))
	for i, name := range names {
		types[i] = explain.TypeNamed(name.Text)
	}
	return types
}

// Covers reports whether an assert about roles is about this one.
func Covers(a compile.Assert, role bundle.RoleName) bool {
	return slices.ContainsFunc(a.Roles, func(n lang.Name) bool { return n.Text == string(role) }) != a.Except
}

// questionsOf returns every person and place that an assert is about, without a
// permission: each site type and declared site with its groups and folders, for each account type.
func questionsOf(b *bundle.Bundle, a compile.Assert) []bundle.Question {
	var questions []bundle.Question
	userTypes := typesOf(b, bundle.UserContext, a.UserTypes)
	if !a.AboutRoles {
		for _, t := range userTypes {
			questions = append(questions, bundle.Question{Place: bundle.OnAccount, UserType: t})
		}
		return questions
	}
	for _, place := range places(b, a) {
		realm := b.Template(bundle.SiteTemplate, place.SiteType)
		if place.Site != "" {
			realm = place.Site.Realm()
		}
		roles := slices.DeleteFunc(slices.Sorted(maps.Keys(b.Realms[realm].Roles)), func(r bundle.RoleName) bool { return !r.Assignable() })
		for _, place.Role = range append(roles, bundle.Auth, bundle.Anon) {
			switch {
			case !Covers(a, place.Role), realm == "":
			case place.Role == bundle.Anon:
				place.UserType = ""
				questions = append(questions, place)
			default:
				for _, place.UserType = range userTypes {
					questions = append(questions, place)
				}
			}
		}
	}
	return questions
}

func places(b *bundle.Bundle, a compile.Assert) []bundle.Question {
	var list []bundle.Question
	siteTypes := typesOf(b, bundle.SiteContext, a.SiteTypes)
	for _, t := range siteTypes {
		list = append(list, bundle.Question{SiteType: t}, bundle.Question{SiteType: t, Place: bundle.InGroup})
	}
	// Sakai's own sites, such as !admin, are no place for teaching roles.
	covered := func(site bundle.SiteID) bool {
		_, exists := b.Realms[site.Realm()]
		return exists && !strings.HasPrefix(string(site), "!") && slices.Contains(siteTypes, b.Sites[site].Type)
	}
	ids := slices.Sorted(maps.Keys(b.Realms))
	for _, id := range ids {
		if site, ok := id.Site(); ok && covered(site) {
			list = append(list, bundle.Question{Site: site}, bundle.Question{Site: site, Place: bundle.InGroup})
		}
	}
	for _, id := range ids {
		if site, path, ok := id.Folder(); ok && covered(site) {
			list = append(list, bundle.Question{Site: site, Folder: path})
		}
	}
	return list
}
