package lsp

import (
	"strings"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/lsp/workspace"
	"github.com/realmc/realmc/internal/schema"
	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/internal/text"
)

// The protocol's numbers for the icons of symbols.
const (
	namespaceSymbol = 3
	classSymbol     = 5
	variableSymbol  = 13
	constantSymbol  = 14
)

// documentSymbols answers with nested symbols, or with a flat list if the editor takes only that.
func (s *server) documentSymbols(p documentParams) (any, error) {
	policy, source := s.open(p)
	if policy == nil {
		return []documentSymbol{}, nil
	}
	symbols := symbolsIn(source, source.Outline)
	if s.client.DocumentSymbol.Nested {
		return lists.OrEmpty(symbols), nil
	}
	return lists.OrEmpty(flatten(p.Document.URI, "", symbols)), nil
}

// workspaceSymbols searches the policies that are being checked. Letter case does not matter.
func (s *server) workspaceSymbols(p symbolQuery) ([]symbolInformation, error) {
	found := []symbolInformation{}
	query := text.Fold(p.Query)
	for _, policy := range s.workspace.Policies() {
		for _, source := range policy.Sources {
			for _, symbol := range flatten(s.uriOf(source.Path()), "", symbolsIn(source, source.Outline)) {
				if strings.Contains(text.Fold(symbol.Name), query) {
					found = append(found, symbol)
				}
			}
		}
	}
	return found, nil
}

// symbolsIn returns the blocks and the locals that stand in a block.
func symbolsIn(source *workspace.Source, b *syntax.Block) []documentSymbol {
	var symbols []documentSymbol
	if b.Schema == schema.Locals {
		for _, a := range b.Attributes {
			symbols = append(symbols, documentSymbol{
				Name:      text.Visible(a.Name.Text),
				Kind:      variableSymbol,
				Range:     spanOf(source, a.At),
				Selection: spanOf(source, a.Name.At),
			})
		}
	}
	for _, nested := range b.Blocks {
		words := []string{nested.Kind.Text}
		header := nested.Kind.Whole
		for _, label := range nested.Labels {
			words = append(words, `"`+label.Text+`"`)
			header.End = label.Whole.End
		}
		symbols = append(symbols, documentSymbol{
			Name:      text.Visible(strings.Join(words, " ")),
			Kind:      symbolKind(nested),
			Range:     spanOf(source, nested.At),
			Selection: spanOf(source, header),
			Children:  symbolsIn(source, nested),
		})
	}
	return symbols
}

func symbolKind(b *syntax.Block) int {
	switch {
	case b.Kind.Text == "role":
		return classSymbol
	case b.Schema == schema.PermissionBlock:
		return constantSymbol
	}
	return namespaceSymbol
}

func flatten(u uri, container string, symbols []documentSymbol) []symbolInformation {
	var flat []symbolInformation
	for _, symbol := range symbols {
		flat = append(flat, symbolInformation{symbol.Name, symbol.Kind, location{u, symbol.Range}, container})
		flat = append(flat, flatten(u, symbol.Name, symbol.Children)...)
	}
	return flat
}
