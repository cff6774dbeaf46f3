package report

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html/template"

	"github.com/realmc/realmc/internal/text"
)

// page fills the template of an HTML page with data, and writes the result.
func (p *Printer) page(name, source string, data any) {
	functions := template.FuncMap{
		"visible": func(s any) string { return text.Visible(fmt.Sprint(s)) },
		"count":   text.Count,
		"symbol":  symbol,
	}
	page, err := template.New(name).Funcs(functions).Parse(source)
	if err != nil {
		p.keep(err)
		return
	}
	p.keep(page.Execute(p, data))
}

// pageAssets are the style and script that a page carries in itself, so that it needs no network.
type pageAssets struct {
	Style  template.CSS
	Script template.JS
	// Hash is the hash of Script. The page's security policy lets only the script with this hash run.
	Hash string
}

// newPageAssets does not escape its arguments. They must be embedded files, and never users' text.
func newPageAssets(style, script string) pageAssets {
	sum := sha256.Sum256([]byte(script))
	return pageAssets{
		Style:  template.CSS(style),
		Script: template.JS(script),
		Hash:   base64.StdEncoding.EncodeToString(sum[:]),
	}
}
