package dictionary

import (
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/lists"
)

// A toolName is what people call one of Sakai's tools.
type toolName struct {
	// id is the tool of the catalog's entries. A tool that has no entries has an id of its own.
	id    string
	title string
	// aliases are its earlier titles, its id in Sakai, and everyday words for it.
	aliases []string
}

// toolNames has the titles of Sakai 25's tool registrations, and those of the 2.4 guide.
// A tool that is not listed is known by its id alone.
var toolNames = [...]toolName{
	{"alias", "Aliases", nil},
	{"announcements", "Announcements", nil},
	{"assignments", "Assignments", []string{"homework"}},
	{"becomeuser", "Become User", []string{"su"}},
	{"calendar", "Calendar", []string{"Schedule"}},
	{"chat", "Chat Room", nil},
	{"commons", "Commons", nil},
	{"conditions", "Conditions", nil},
	{"contactus", "Contact Us", nil},
	{"conversations", "Conversations", nil},
	{"coursemanagement", "Course Management", nil},
	{"crud", "CRUD sample", nil},
	{"dashboard", "Dashboard", nil},
	{"datemanager", "Date Manager", nil},
	{"delegatedaccess", "Delegated Access", nil},
	{"discussion", "Discussion (Sakai 2)", nil},
	{"dissertation", "Dissertation", nil},
	{"dropbox", "Drop Box", nil},
	{"externaltools", "External Tools", []string{"LTI", "basiclti"}},
	{"forms", "Forms", nil},
	{"forums", "Discussions (Forums)", []string{"Discussions", "Discussion Forums", "Message Forums", "msgcntr"}},
	{"gradebook", "Gradebook", []string{"gradebookng"}},
	{"jobscheduler", "Job Scheduler", nil},
	{"lessons", "Lessons", []string{"Lesson Builder", "lessonbuildertool"}},
	{"mailarchive", "Email Archive", []string{"mailbox"}},
	{"mailsender", "Email", []string{"Mailtool"}},
	{"meetings", "Meetings", nil},
	{"melete", "Melete", nil},
	{"memory", "Memory", nil},
	{"messages", "Messages", []string{"Private Messages"}},
	{"microsoft", "Microsoft", []string{"Collaborative Documents"}},
	{"news", "News", nil},
	{"oauth", "OAuth", nil},
	{"overview", "Overview", []string{"iframe.site"}},
	{"pasystem", "PA System", nil},
	{"podcasts", "Podcasts", nil},
	{"polls", "Polls", nil},
	{"portal", "Portal", nil},
	{"portfolio", "Portfolio", []string{"OSP"}},
	{"postem", "Post'Em", nil},
	{"preferences", "Preferences", nil},
	{"profile", "Profile", []string{"profile2"}},
	{"realm", "Realms", nil},
	{"resources", "Resources", []string{"files"}},
	{"roster", "Roster", []string{"roster2"}},
	{"rubrics", "Rubrics", nil},
	{"scorm", "SCORM Player", nil},
	{"search", "Search", nil},
	{"sections", "Section Info", nil},
	{"signup", "Sign-up", nil},
	{"site", "Sites", []string{"Site Info", "Worksite Setup", "sitesetup", "worksite"}},
	{"sitemembers", "Site Members", nil},
	{"sitestats", "Statistics", []string{"Site Stats", "stats"}},
	{"syllabus", "Syllabus", nil},
	{"tags", "Tags Service", nil},
	{"tasks", "Tasks", nil},
	{"tests", "Tests & Quizzes", []string{"Samigo", "quizzes", "exams", "T&Q"}},
	{"user", "Users", []string{"Account", "createuser"}},
	{"useraudit", "User Audit Log", []string{"Site User Audit Event Log"}},
	{"usermembership", "User Membership", nil},
	{"webcontent", "Web Content", []string{"iframe"}},
	{"wiki", "Wiki", nil},
}

// names returns every way to call the tool.
func (t toolName) names() []string { return append([]string{t.id, t.title}, t.aliases...) }

// toolOf returns the id of a permission's tool. That of a local permission is the first part of its name.
func toolOf(catalog bundle.Catalog, p bundle.Permission) string {
	tool := cmp.Or(catalog.Permissions[p].Tool, prefixOf(p))
	if tool == "osp" {
		return "portfolio" // the catalog has no tool for the names that it knows only as replaced
	}
	return tool
}

// toolByID returns the names of a tool.
func toolByID(id string) toolName {
	i := slices.IndexFunc(toolNames[:], func(t toolName) bool { return t.id == id })
	if i < 0 {
		return toolName{id: id, title: id}
	}
	return toolNames[i]
}

// toolsCalled returns the ids of the listed tools that have a name. "Discussion" is two tools.
func toolsCalled(name string) []string {
	return slices.Clone(toolsByKey()[toolKey(name)])
}

// toolsByKey maps the [toolKey] of each name to the ids of its tools. It is built at its first use.
var toolsByKey = sync.OnceValue(func() map[string][]string {
	ids := map[string][]string{}
	for _, tool := range toolNames {
		for _, name := range tool.names() {
			key := toolKey(name)
			ids[key] = lists.AppendNew(ids[key], tool.id)
		}
	}
	return ids
})

// Tools returns the id and title of each tool that realmc knows by name, in the order of their ids.
func Tools() iter.Seq2[string, string] {
	return func(yield func(id, title string) bool) {
		for _, tool := range toolNames {
			if !yield(tool.id, tool.title) {
				return
			}
		}
	}
}
