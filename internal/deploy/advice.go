package deploy

// What people are told about a running Sakai, by apply, undo and the scripts alike.
const (
	// ClearCaches is the last word of every deployment.
	ClearCaches = "Sakai caches decisions, by default for 10 minutes. " +
		"To end that sooner, use Reset All Caches in the Memory tool, on each server"

	// WithoutEvents is the risk of not telling Sakai's servers which realms have changed.
	WithoutEvents = "a running Sakai keeps its cached copy of each realm for up to 10 minutes, " +
		"and writes the old rows back if it saves that realm meanwhile. Use Reset All Caches at once, on each server"
)

// EventsPerSecond is the pace of cache events. Each costs every server a query, and a server that
// is working through them handles no other event. One was seen to manage about 5,500 a second.
const EventsPerSecond = 1000
