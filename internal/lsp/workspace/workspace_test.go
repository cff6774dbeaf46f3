package workspace

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/lang"
)

func TestJoinTakesEveryKindOfDeclaration(t *testing.T) {
	var one, joined lang.Policy
	fields := reflect.ValueOf(&one).Elem()
	for _, field := range fields.Fields() {
		field.Set(reflect.MakeSlice(field.Type(), 1, 1))
	}
	join(&joined, &one)
	if !reflect.DeepEqual(one, joined) {
		t.Errorf("%+v", joined)
	}
}

func TestAnEditParsesOneFileAndCompilesOnePolicy(t *testing.T) {
	campus := testutil.Path("examples", "campus", "teaching.hcl")
	umich := testutil.Path("examples", "umich", "roles.hcl")
	view := View{Buffers: []Buffer{{Path: campus, Text: testutil.ReadFile(t, campus)},
		{Path: umich, Text: testutil.ReadFile(t, umich)}}}
	w := New()
	w.Refresh(view)
	before := w.Policies()
	view.Buffers[0].Text += "\n"
	w.Refresh(view)
	after := w.Policies()
	parsed := slices.DeleteFunc(slices.Clone(after[0].Sources), func(s *Source) bool {
		return slices.Contains(before[0].Sources, s)
	})
	if len(parsed) != 1 || parsed[0].Path() != campus || after[1] != before[1] {
		t.Errorf("%d files were parsed again", len(parsed))
	}
	if after[0].Compiled.Base != before[0].Compiled.Base {
		t.Error("the release was built again")
	}
}

func TestAVastFolderIsNotSearched(t *testing.T) {
	dir := t.TempDir()
	path := testutil.WriteFile(t, filepath.Join(dir, "main.hcl"), `policy { extends = "sakai:25" }`)
	for i := range maxEntries {
		if err := os.Link(path, filepath.Join(dir, fmt.Sprint(i))); err != nil {
			t.Skip(err)
		}
	}
	w := New()
	w.Refresh(View{Buffers: []Buffer{{Path: path, Text: testutil.ReadFile(t, path)}}})
	policy, _ := w.Open(path)
	if said := policy.Diagnostics(); policy.path != path || len(said) != 1 || said[0].Code != PolicyCode {
		t.Errorf("%s: %v", policy.path, said)
	}
}

func TestAFileThatCannotBeOpenedIsAnError(t *testing.T) {
	dir := t.TempDir()
	path := testutil.WriteFile(t, filepath.Join(dir, "main.hcl"),
		"policy { extends = \"sakai:25\" }\nhelper { only = local.a }")
	if err := os.Symlink("nowhere", filepath.Join(dir, "lists.hcl")); err != nil {
		t.Skip(err)
	}
	w := New()
	w.Refresh(View{Buffers: []Buffer{{Path: path, Text: testutil.ReadFile(t, path)}}})
	policy, _ := w.Open(path)
	if problems := policy.Problems(); len(problems) != 1 || problems[0].Summary != "Cannot read the policy" {
		t.Error(problems)
	}
}
