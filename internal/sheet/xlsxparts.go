package sheet

import (
	"fmt"
	"strings"
)

const (
	mainSpace    = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	packageSpace = "http://schemas.openxmlformats.org/package/2006/"
	relations    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	mediaTypes   = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// Places in the list of cell styles. From numberStyles on there is one for each count of decimals.
const (
	headingStyle = iota + 1
	textStyle
	dateStyle
	timeStyle
	numberStyles

	mostDecimals = 8
)

type part struct{ path, xml string }

// packageParts are the files around the sheets. They come last, when the number of sheets is known.
func packageParts(title string, sheets int) []part {
	var types, names, links []byte
	for n := 1; n <= sheets; n++ {
		types = fmt.Appendf(types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, n, mediaTypes)
		names = fmt.Appendf(names, `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, escaped(sheetName(title, n)), n)
		links = fmt.Appendf(links, `<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, n, relations)
	}
	return []part{
		{"[Content_Types].xml", `<Types xmlns="` + packageSpace + `content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + mediaTypes + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + mediaTypes + `styles+xml"/>` + string(types) + `</Types>`},
		{"_rels/.rels", `<Relationships xmlns="` + packageSpace + `relationships">` +
			`<Relationship Id="rId1" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSpace + `" xmlns:r="` + relations + `">` +
			`<bookViews><workbookView/></bookViews><sheets>` + string(names) + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships xmlns="` + packageSpace + `relationships">` + string(links) +
			`<Relationship Id="rId0" Type="` + relations + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", styles()},
	}
}

// sheetName keeps to Excel's rules: at most 31 characters, and none of those that references use.
func sheetName(title string, n int) string {
	words := strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(` []:*?/\'`, r) })
	name := []rune(strings.Join(words, " "))
	name = name[:min(len(name), 26)]
	if n == 1 && len(name) > 0 {
		return string(name)
	}
	return strings.TrimSpace(fmt.Sprintf("%s %d", string(name), n))
}

func styles() string {
	const firstOwnFormat, textFormat = 164, 49
	codes := []string{`yyyy\-mm\-dd`, `yyyy\-mm\-dd\ hh:mm:ss`, "0"}
	for decimals := 1; decimals <= mostDecimals; decimals++ {
		codes = append(codes, "0."+strings.Repeat("0", decimals))
	}
	// quotePrefix keeps text as text even after someone edits the cell.
	cells := fmt.Appendf(nil, `<xf numFmtId="0" fontId="0"/><xf numFmtId="0" fontId="1" applyFont="1" quotePrefix="1"/>`+
		`<xf numFmtId="%d" fontId="0" applyNumberFormat="1" quotePrefix="1"/>`, textFormat)
	var formats []byte
	for i, code := range codes {
		formats = fmt.Appendf(formats, `<numFmt numFmtId="%d" formatCode="%s"/>`, firstOwnFormat+i, code)
		cells = fmt.Appendf(cells, `<xf numFmtId="%d" fontId="0" applyNumberFormat="1"/>`, firstOwnFormat+i)
	}
	const font = `<sz val="11"/><name val="Calibri"/></font>`
	return `<styleSheet xmlns="` + mainSpace + `"><numFmts>` + string(formats) + `</numFmts>` +
		`<fonts><font>` + font + `<font><b/>` + font + `</fonts>` +
		`<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
		`<borders><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
		`<cellStyleXfs><xf numFmtId="0" fontId="0"/></cellStyleXfs><cellXfs>` + string(cells) + `</cellXfs>` +
		`<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
}
