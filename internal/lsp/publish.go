package lsp

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/lsp/workspace"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lint"
)

// A publisher remembers what the editor has been sent.
type publisher struct {
	// shown has the files that have diagnostics in the editor, by their paths.
	shown map[string]publishParams
	// policies and event are what the diagnostics were made from.
	policies []*workspace.Policy
	event    int
	open     int
	// fault is the last one that the user was told of.
	fault string
}

// watch publishes diagnostics after each change, until the server stops. Keystrokes
// that come during one check are all taken in by the next.
func (s *server) watch() {
	ticker := time.NewTicker(s.Poll)
	defer ticker.Stop()
	for {
		select {
		case <-s.transport.closed:
			return
		case <-s.changed:
		case <-ticker.C:
		}
		for _, params := range s.check() {
			// This fails only if the editor is gone.
			_ = s.rpc.Notify(context.Background(), "textDocument/publishDiagnostics", params)
		}
	}
}

// check returns what the editor must be sent.
func (s *server) check() []publishParams {
	s.mu.Lock()
	defer s.mu.Unlock()
	var news []publishParams
	fault := workspace.Guarded(func() error {
		s.refresh()
		news = s.news()
		return nil
	})
	if fault != nil && s.publisher.fault == "" {
		s.publisher.fault = s.logFault("diagnostics", fault)
		s.show(severityError, "realmc's diagnostics are out of date, after "+s.publisher.fault)
	} else if fault == nil {
		s.publisher.fault = ""
	}
	return news
}

// news returns the diagnostics of each file for which they have changed, and of each document
// that has been opened, edited or saved. The latest of those comes last.
func (s *server) news() []publishParams {
	p := &s.publisher
	event := p.event
	for _, d := range s.now.documents {
		event = max(event, d.event)
	}
	if event == p.event && len(s.now.documents) == p.open && slices.Equal(p.policies, s.workspace.Policies()) {
		return nil
	}
	found := s.diagnosticsByPath()
	paths := slices.AppendSeq(slices.Collect(maps.Keys(found)), maps.Keys(p.shown))
	isTouched := map[string]bool{}
	for path, d := range s.now.documents {
		if policy, _ := s.workspace.Open(path); d.event > p.event && policy != nil {
			isTouched[path] = true
			paths = append(paths, path)
		}
	}
	slices.SortFunc(paths, func(a, b string) int {
		return cmp.Or(cmp.Compare(s.now.documents[a].event, s.now.documents[b].event), cmp.Compare(a, b))
	})

	var news []publishParams
	shown := map[string]publishParams{}
	for _, path := range slices.Compact(paths) {
		before, wasShown := p.shown[path]
		params := publishParams{URI: s.uriOf(path), Diagnostics: lists.OrEmpty(found[path])}
		if d, isOpen := s.now.documents[path]; isOpen {
			params.Version = &d.version
		} else if wasShown {
			params.URI = before.URI
		}
		if wasShown && before.URI != params.URI {
			// The editor may keep the two spellings apart.
			news = append(news, publishParams{URI: before.URI, Diagnostics: []diagnostic{}})
			before.Diagnostics = nil
		}
		if isTouched[path] || !slices.EqualFunc(before.Diagnostics, params.Diagnostics, diagnostic.equal) {
			news = append(news, params)
		}
		if len(params.Diagnostics) > 0 {
			shown[path] = params
		}
	}
	p.shown = shown
	p.policies = s.workspace.Policies()
	p.event = event
	p.open = len(s.now.documents)
	return news
}

// diagnosticsByPath joins those of all policies. A file that two policies read has each fault once.
func (s *server) diagnosticsByPath() map[string][]diagnostic {
	type key struct {
		path, code, message string
		at                  span
	}
	found := map[string][]diagnostic{}
	seen := map[key]bool{}
	for _, policy := range s.workspace.Policies() {
		if len(policy.Sources) == 0 || s.releases.has(policy.Sources[0].File.Name) {
			continue
		}
		for _, d := range policy.Diagnostics() {
			path := policy.Source(d.At.File).Path()
			converted := s.diagnostic(policy, d)
			if k := (key{path, d.Code, d.Message, converted.Range}); !seen[k] {
				seen[k] = true
				found[path] = append(found[path], converted)
			}
		}
	}
	return found
}

func (s *server) diagnostic(policy *workspace.Policy, d workspace.Diagnostic) diagnostic {
	converted := diagnostic{
		Range:    rangeOf(policy, d.At),
		Severity: severityOf(d.Severity),
		Code:     d.Code,
		Source:   "realmc",
		Message:  d.Message,
	}
	for _, note := range d.Related {
		// A note is only an aid, so one whose file cannot be shown is left out.
		if at, err := s.locationOf(policy, note.At); err == nil {
			converted.Related = append(converted.Related, relatedInfo{at, text.Visible(note.Text)})
		}
	}
	return converted
}

func severityOf(severity lint.Severity) int {
	switch severity {
	case lint.Error:
		return severityError
	case lint.Warning:
		return severityWarning
	default:
		return severityInformation
	}
}

func (d diagnostic) equal(other diagnostic) bool {
	return d.Range == other.Range && d.Severity == other.Severity && d.Code == other.Code &&
		d.Message == other.Message && slices.Equal(d.Related, other.Related)
}
