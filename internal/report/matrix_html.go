package report

import (
	_ "embed" // for the page's parts
	"strings"

	"github.com/realmc/realmc/internal/matrix"
)

var (
	//go:embed html/matrix.html
	matrixPage string
	//go:embed html/matrix.css
	matrixStyle string
	//go:embed html/matrix.js
	matrixScript string
)

// matrixPageData is what html/matrix.html is filled with.
type matrixPageData struct {
	pageAssets
	*matrix.Matrix
	Kind    string
	Legend  string
	Tools   []matrixTool
	Columns int
}

func (p *Printer) matrixHTML(m *matrix.Matrix) {
	columns := 1 // for the permission
	for _, group := range m.Groups {
		columns += len(group.Roles)
	}
	p.page("matrix", matrixPage, matrixPageData{
		pageAssets: newPageAssets(matrixStyle, matrixScript),
		Matrix:     m,
		Kind:       matrixKind(m),
		Legend:     strings.Join(append(legend(m), m.Notes...), " "),
		Tools:      byTool(m.Rows),
		Columns:    columns,
	})
}
