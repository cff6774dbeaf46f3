package sheet

import (
	"math"
	"strings"
)

// A style is the part of a cell's format that affects how the cell is read.
type style struct {
	look   look
	format numberFormat
}

type styleSheet struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Fonts []font `xml:"fonts>font"`
	Fills []fill `xml:"fills>fill"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
		Font   int `xml:"fontId,attr"`
		Fill   int `xml:"fillId,attr"`
	} `xml:"cellXfs>xf"`
}

type setting struct {
	Value string `xml:"val,attr"`
}

type font struct {
	Name   setting  `xml:"name"`
	Strike *setting `xml:"strike"`
	Colour colour   `xml:"color"`
}

type fill struct {
	Pattern struct {
		Type   string `xml:"patternType,attr"`
		Colour colour `xml:"fgColor"`
	} `xml:"patternFill"`
	Gradient *struct{} `xml:"gradientFill"`
}

type colour struct {
	RGB     string `xml:"rgb,attr"`
	Theme   string `xml:"theme,attr"`
	Indexed string `xml:"indexed,attr"`
	Tint    string `xml:"tint,attr"`
}

var white = colour{RGB: "FFFFFF"}

// plain drops the opacity, which spreadsheets ignore. Every way of writing white becomes [white].
func (c colour) plain() colour {
	c.RGB = strings.ToUpper(c.RGB[max(0, len(c.RGB)-len(white.RGB)):])
	isPaletteWhite := c.Theme == "0" || c.Indexed == "1" || c.Indexed == "9"
	if isPaletteWhite && c.Tint == "" {
		return white
	}
	return c
}

func (f fill) colour() colour {
	if f.Gradient == nil && (f.Pattern.Type == "" || f.Pattern.Type == "none") {
		return white
	}
	return f.Pattern.Colour.plain()
}

func isSymbolFont(name string) bool {
	return strings.HasPrefix(name, "Wingdings") || name == "Webdings" || name == "Marlett"
}

// itemAt returns the zero value for an index that the list lacks.
func itemAt[T any](list []T, i int) (item T) {
	if i >= 0 && i < len(list) {
		item = list[i]
	}
	return item
}

func (w *workbook) readStyles(part string) error {
	var sheet styleSheet
	if err := w.decode(part, &sheet); err != nil {
		return err
	}
	formats := map[int]numberFormat{}
	for _, format := range sheet.Formats {
		formats[format.ID] = parseNumberFormat(format.Code)
	}
	for _, cell := range sheet.Cells {
		format, isCustom := formats[cell.Format]
		if !isCustom {
			format = builtInFormat(cell.Format)
		}
		s := style{format: format}
		font := itemAt(sheet.Fonts, cell.Font)
		background := itemAt(sheet.Fills, cell.Fill).colour()
		if background != white {
			s.look.fill = uint16(min(cell.Fill+1, math.MaxUint16))
		}
		fontHasColour := font.Colour != colour{}
		s.look.faint = fontHasColour && font.Colour.plain() == background
		switch {
		case font.Strike != nil && !isFalse(font.Strike.Value):
			s.look.doubt = struck
		case isSymbolFont(font.Name.Value):
			s.look.doubt = symbolFont
		}
		w.styles = append(w.styles, s)
	}
	return nil
}
