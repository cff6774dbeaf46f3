package report

import (
	"crypto/sha256"
	_ "embed" // for the page's parts
	"encoding/base64"
	"fmt"
	"html/template"

	"github.com/realmc/realmc/internal/matrix"
	"github.com/realmc/realmc/internal/text"
)

var (
	//go:embed html/matrix.html
	matrixPage string
	//go:embed html/matrix.css
	matrixStyle string
	//go:embed html/matrix.js
	matrixScript string
)

// matrixHTML writes one file that needs no network, and whose security policy lets it run its own script alone.
func (p *Printer) matrixHTML(m *matrix.Matrix) {
	page, err := template.New("matrix").Funcs(template.FuncMap{
		"symbol":  symbol,
		"visible": func(s any) string { return text.Visible(fmt.Sprint(s)) },
	}).Parse(matrixPage)
	if err != nil {
		p.keep(err)
		return
	}
	type tool struct {
		Name string
		Rows []matrix.Row
	}
	var tools []tool
	for _, row := range m.Rows {
		if len(tools) == 0 || tools[len(tools)-1].Name != row.Tool {
			tools = append(tools, tool{Name: row.Tool})
		}
		tools[len(tools)-1].Rows = append(tools[len(tools)-1].Rows, row)
	}
	columns := 1
	for _, group := range m.Groups {
		columns += len(group.Roles)
	}
	sum := sha256.Sum256([]byte(matrixScript))
	p.keep(page.Execute(p, struct {
		*matrix.Matrix
		Tools        []tool
		Columns      int
		Legend, Hash string
		Style        template.CSS
		Script       template.JS
	}{m, tools, columns, legend(m), base64.StdEncoding.EncodeToString(sum[:]), template.CSS(matrixStyle), template.JS(matrixScript)})) //nolint:gosec // embedded files, not users' text
}
