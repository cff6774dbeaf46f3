package lsp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/creachadair/jrpc2"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/editor"
)

func framed(messages ...string) string {
	var stream strings.Builder
	for _, m := range messages {
		m = `{"jsonrpc":"2.0",` + m + "}"
		fmt.Fprintf(&stream,
			"Content-Length: %d\r\nContent-Type: application/vscode-jsonrpc; charset=utf8\r\n\r\n%s", len(m), m)
	}
	return stream.String()
}

const (
	initialize = `"id":1,"method":"initialize","params":{"processId":null,"capabilities":{},"initializationOptions":[]}`
	shutdown   = `"id":"last","method":"shutdown"`
	exit       = `"method":"exit"`
)

func TestHowASessionEnds(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		input string
		want  error
		says  []string
	}{
		{framed(initialize, shutdown, exit), nil, []string{`"hoverProvider":true`, `"id":"last","result":null`}},
		{framed(initialize, shutdown), nil, []string{`"id":"last","result":null`}},
		{framed(initialize, exit), ErrNoShutdown, nil},
		{"", ErrNoShutdown, nil},
		{framed(shutdown), ErrNoShutdown, []string{"-32002"}},
		{framed(initialize, shutdown, `"id":2,"method":"textDocument/hover"`), nil, []string{"-32600"}},
		{
			framed(initialize, `"id":2,"method":"no/such"`, `"method":"$/cancelRequest"`, shutdown), nil,
			[]string{"-32601"},
		},
		{
			framed(initialize, `"id":2,"method":"textDocument/hover","params":{"position":"here"}`, shutdown), nil,
			[]string{"-32602"},
		},
		{
			framed(initialize, `"method":"textDocument/didOpen","params":{"textDocument":3}`, shutdown), nil,
			[]string{"could not take in"},
		},
		{framed(initialize, `not JSON`, shutdown), nil, []string{"-32700"}},
	} {
		var out bytes.Buffer
		err := Serve(strings.NewReader(c.input), &out, Options{Log: testLog{t}, Cache: t.TempDir()})
		if !errors.Is(err, c.want) {
			t.Errorf("%q: %v", c.input, err)
		}
		contains(t, out.String(), c.says...)
	}
	err := Serve(strings.NewReader("hello\n"), io.Discard, Options{})
	contains(t, fmt.Sprint(err), "cannot read the editor's message")
}

func TestARequestSeesTheEditsBeforeItAndNoneAfter(t *testing.T) {
	t.Parallel()
	document := `"textDocument":{"uri":"untitled:a"`
	messages := []string{initialize, `"method":"textDocument/didOpen","params":{` + document + `}}`}
	const rounds = 50
	for i := range rounds {
		messages = append(messages,
			fmt.Sprintf(`"method":"textDocument/didChange","params":{%s},`+
				`"contentChanges":[{"text":"role \"r%d\" {}"}]}`,
				document, i),
			fmt.Sprintf(`"id":"%d","method":"textDocument/documentSymbol","params":{%s}}`, i, document))
	}
	var out bytes.Buffer
	in := strings.NewReader(framed(append(messages, shutdown)...))
	if err := Serve(in, &out, Options{Log: testLog{t}}); err != nil {
		t.Fatal(err)
	}
	for i := range rounds {
		contains(t, out.String(), fmt.Sprintf(`"id":"%d","result":[{"name":"role \"r%[1]d\""`, i))
	}
}

func TestAPanicEndsOneRequestOnly(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	s := connect(t, func(s *server) {
		s.Log = &log
		s.methods["textDocument/definition"] = question(s, func(positionParams) (nothing, error) {
			panic("out of range")
		})
	})
	s.Initialize(editor.Object{})
	s.write(inStudent(`grant = ["annc.n‸ew"]`))
	refusal := s.Try("textDocument/definition", s.here(), nil)
	if refusal == nil || refusal.Code != int(jrpc2.InternalError) {
		t.Fatalf("%+v", refusal)
	}
	contains(t, log.String(), "out of range", "server_test.go")
	markdown, _ := s.hover()
	contains(t, markdown, "annc.new")
	s.edit("main.hcl", "")
	s.says()
}

func TestColumnsAreThoseOfTheEditor(t *testing.T) {
	t.Parallel()
	for _, before := range []string{
		"plain", "😀😀", "é", "e\u0301e\u0301", "a\u0323\u0302",
		"\u1112\u1161\u11AB", "\u212B", "\u0958", "👩‍👩‍👧", "x\u0301\t",
	} {
		for _, form := range []struct{ mark, lineEnd string }{{"", "\n"}, {"\uFEFF", "\r\n"}, {"", "\r"}} {
			s := start(t, caret+"\n")
			comment := "/* " + before + " */ "
			text := comment + `locals { a = ["nope.nope", "annc.n‸ew"] }` + "\n\n" +
				inAssistant(comment+`grant = [local.a, "no.no"]`)
			s.edit("main.hcl", form.mark+strings.ReplaceAll(text, "\n", form.lineEnd))
			s.says(`unknown-permission main.hcl: "no.no"`, `unknown-permission main.hcl: "nope.nope"`)
			_, word := s.hover()
			same(t, "the hovered word", `"annc.new"`, word)
			same(t, "the completed word", "annc.new",
				editor.Cut(t, s.Texts[s.current], s.completions()[0].TextEdit.Range))

			s.Type(s.current, editor.Edit{Range: s.Diagnostics[s.current][0].Range, NewText: `"😀.x"`})
			s.Settle(s.current)
			s.says(`unknown-permission main.hcl: "no.no"`, `unknown-permission main.hcl: "😀.x"`)
		}
	}
}

func TestColumnsInFilesThatAreNotOpen(t *testing.T) {
	t.Parallel()
	const line = "/* e\u0301😀 */ helper { extends = nope }\r\n"
	inUTF16 := []byte("\xFF\xFE")
	for _, unit := range utf16.Encode([]rune(line)) {
		inUTF16 = append(inUTF16, byte(unit), byte(unit>>8))
	}
	for _, content := range []string{"\uFEFF" + line, string(inUTF16)} {
		s := start(t, "\n")
		testutil.WriteFile(t, s.path("saved.hcl"), content)
		s.open("main.hcl")
		same(t, "the word", "nope", editor.Cut(t, line, s.Diagnostics[s.uri("saved.hcl")][0].Range))
	}
}

func TestURIs(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		path    string
		windows bool
		uris    []uri
	}{
		{
			"/home/Zoë B/a#1.hcl", false,
			[]uri{
				"file:///home/Zo%C3%AB%20B/a%231.hcl",
				"file:///home/Zoë B/a#1.hcl",
				"file:/home/Zo%c3%ab%20B/x/../a%231.hcl",
			},
		},
		{"/a/100%.hcl", false, []uri{"file:///a/100%25.hcl", "file://localhost/a/100%.hcl"}},
		{"/a/%41+.hcl", false, []uri{"file:///a/%2541+.hcl", "FILE:///a/%2541%2B.hcl"}},
		{
			`C:\My Policy\a.hcl`, true,
			[]uri{
				"file:///C:/My%20Policy/a.hcl",
				"file:///c%3A/My%20Policy/a.hcl",
				"file://c:/My%20Policy/a.hcl",
				`file:///c:%5CMy%20Policy%5Ca.hcl`,
			},
		},
		{`\\server\share\a.hcl`, true, []uri{"file://server/share/a.hcl"}},
	} {
		same(t, "the URI", c.uris[0], uriOf(c.path, c.windows))
		for _, u := range c.uris {
			path, _ := pathOf(u, c.windows)
			same(t, string(u), c.path, path)
		}
	}
}

func TestAnOldRevisionIsNotTakenForTheFile(t *testing.T) {
	t.Parallel()
	s := start(t, caret+"\n")
	old := strings.Replace(s.current, "file:", "git:", 1)
	s.Open(old, "helper { nope = 1 }")
	s.edit("main.hcl", "")
	s.says()
	if s.Published[old] > 0 {
		t.Error("the old revision has diagnostics")
	}
}
