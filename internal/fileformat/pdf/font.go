package pdf

import (
	_ "embed" // for the fonts
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

var (
	//go:embed fonts/OpenSans-Regular.ttf
	regularFile []byte
	//go:embed fonts/OpenSans-Semibold.ttf
	boldFile []byte
	//go:embed fonts/DejaVuSans.ttf
	fallbackFile []byte

	regular = newFace("regular", regularFile)
	bold    = newFace("bold", boldFile)
	// fallback sets a line that has a letter which the other two lack.
	fallback = newFace("fallback", fallbackFile)
)

type face struct {
	name   string
	file   []byte
	glyphs func() (*sfnt.Font, error)
}

func newFace(name string, file []byte) *face {
	return &face{name, file, sync.OnceValues(func() (*sfnt.Font, error) { return sfnt.Parse(file) })}
}

func (f *face) lacks(r rune) bool {
	if r < unicode.MaxASCII {
		return false
	}
	font, err := f.glyphs()
	if err != nil || r > 0xFFFF { // fpdf cannot encode the higher planes
		return true
	}
	glyph, err := font.GlyphIndex(nil, r)
	return err != nil || glyph == 0
}

// printable joins accents to their letters, drops what has no shape, and marks what no font has.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n':
			return r
		case unicode.IsSpace(r):
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector):
			return -1
		case regular.lacks(r) && fallback.lacks(r):
			return unicode.ReplacementChar
		}
		return r
	}, norm.NFC.String(text))
}
