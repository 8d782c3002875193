package pdf

import (
	"strings"

	"codeberg.org/go-pdf/fpdf"

	"meterbook/internal/rental"
)

// Lengths are in points.
const (
	margin       = 48.0
	footerHeight = 10.0
)

type colour struct{ r, g, b int }

var (
	ink      = colour{28, 35, 43}
	grey     = colour{92, 103, 115}
	accent   = colour{17, 84, 99}
	hairline = colour{214, 220, 225}
	tint     = colour{238, 244, 245}
)

type style struct {
	face   *face
	size   float64
	colour colour
}

func (s style) leading() float64 { return s.size * 1.38 }

var (
	titleStyle   = style{bold, 22, accent}
	figureStyle  = style{bold, 17, accent}
	nameStyle    = style{bold, 13, ink}
	sectionStyle = style{bold, 10.5, accent}
	strongStyle  = style{bold, 9, ink}
	bodyStyle    = style{regular, 9, ink}
	quietStyle   = style{regular, 9, grey}
	smallStyle   = style{regular, 7.5, ink}
	noteStyle    = style{regular, 7.5, grey}
	resultStyle  = style{bold, 7.5, ink}
	captionStyle = style{bold, 7, grey}
)

// pages is a document being set from top to bottom.
type pages struct {
	file                       *fpdf.Fpdf
	added                      map[*face]bool
	left, right, bottom, width float64
	y                          float64
	// continued repeats a heading at the top of each new page.
	continued func()
}

func newPages(paper rental.PaperSize) *pages {
	file := fpdf.New("P", "pt", string(paper), "")
	file.SetAutoPageBreak(false, 0)
	file.SetCatalogSort(true)
	file.AddPage()
	width, height := file.GetPageSize()
	return &pages{
		file: file, added: map[*face]bool{}, y: margin,
		left: margin, right: width - margin, width: width - 2*margin, bottom: height - margin - footerHeight,
	}
}

// need starts a new page unless this one has the height left.
func (p *pages) need(height float64) {
	if p.y+height <= p.bottom {
		return
	}
	p.file.AddPage()
	p.y = margin
	if p.continued != nil {
		p.continued()
	}
}

// measure selects the font for a printable line, and gives the line's width.
func (p *pages) measure(s style, line string) float64 {
	f := s.face
	if strings.ContainsFunc(line, f.lacks) {
		f = fallback
	}
	if !p.added[f] {
		// fpdf pads the font's tables in place, so documents cannot share one copy.
		p.file.AddUTF8FontFromBytes(f.name, "", append([]byte(nil), f.file...))
		p.added[f] = true
	}
	p.file.SetFont(f.name, "", s.size)
	return p.file.GetStringWidth(line)
}

// wrap breaks text into lines, inside a word only when the word alone is too wide.
func (p *pages) wrap(s style, text string, width float64) []string {
	var lines []string
	for paragraph := range strings.Lines(printable(text)) {
		line := ""
		for _, word := range strings.Fields(paragraph) {
			longer := strings.TrimPrefix(line+" "+word, " ")
			if p.measure(s, longer) <= width {
				line = longer
				continue
			}
			if line != "" {
				lines, line = append(lines, line), ""
			}
			for _, letter := range word {
				if line != "" && p.measure(s, line+string(letter)) > width {
					lines, line = append(lines, line), ""
				}
				line += string(letter)
			}
		}
		if line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// cell is text in a column. A figure is set to the right, and shrinks to fit rather than wrap.
type cell struct {
	x, width float64
	style    style
	text     string
	figure   bool
}

// row is one line of cells. Pages break only between rows.
type row struct {
	height float64
	cells  []cell
}

// rows sets cells side by side, over as many lines as the longest needs.
func (p *pages) rows(cells ...cell) []row {
	var rows []row
	for _, c := range cells {
		lines := []string{printable(c.text)}
		if !c.figure {
			lines = p.wrap(c.style, c.text, c.width)
		}
		for i, line := range lines {
			if i == len(rows) {
				rows = append(rows, row{})
			}
			c.text = line
			rows[i] = row{max(rows[i].height, c.style.leading()), append(rows[i].cells, c)}
		}
	}
	return rows
}

func gap(height float64) []row { return []row{{height: height}} }

func heightOf(rows []row) float64 {
	height := 0.0
	for _, r := range rows {
		height += r.height
	}
	return height
}

// keep moves to a new page if that keeps a block whole. A very tall block is left to run on.
func (p *pages) keep(height float64) {
	if height > p.bottom/2 {
		height = 60
	}
	p.need(height)
}

// set prints rows, going on to new pages as it must.
func (p *pages) set(rows []row) {
	for _, r := range rows {
		p.need(r.height)
		p.print(r)
	}
}

// setBeside prints blocks next to each other, each from the same line down.
func (p *pages) setBeside(blocks ...[]row) {
	tops := make([]float64, len(blocks))
	for i := range tops {
		tops[i] = p.y
	}
	for {
		lowest, more := p.y, false
		for i := range blocks {
			for p.y = tops[i]; len(blocks[i]) > 0 && p.y+blocks[i][0].height <= p.bottom; blocks[i] = blocks[i][1:] {
				p.print(blocks[i][0])
			}
			lowest, more = max(lowest, p.y), more || len(blocks[i]) > 0
		}
		if p.y = lowest; !more {
			return
		}
		p.need(p.bottom)
		for i := range tops {
			tops[i] = p.y
		}
	}
}

func (p *pages) print(r row) {
	for _, c := range r.cells {
		if c.text == "" {
			continue
		}
		width := p.measure(c.style, c.text)
		if c.figure && width > c.width {
			c.style.size *= c.width / width
			width = p.measure(c.style, c.text)
		}
		if c.figure {
			c.x += c.width - width
		}
		p.file.SetTextColor(c.style.colour.r, c.style.colour.g, c.style.colour.b)
		p.file.Text(c.x, p.y+r.height*0.75, c.text)
	}
	p.y += r.height
}

func (p *pages) rule(x, width, thickness float64, c colour) {
	p.shade(x, p.y-thickness/2, width, thickness, c)
}

func (p *pages) shade(x, y, width, height float64, c colour) {
	p.file.SetFillColor(c.r, c.g, c.b)
	p.file.Rect(x, y, width, height, "F")
}
