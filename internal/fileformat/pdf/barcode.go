package pdf

import (
	"fmt"
	"image/color"

	"github.com/boombuler/barcode/code128"
)

// moduleWidth is that of the narrowest bar. At 0.34 mm it is a whole number of dots at 300 or 600 to the inch.
const moduleWidth = 0.96

// barCode is Code 128. It says of each module, from the left, whether it is black.
type barCode []bool

func newBarCode(text string) (barCode, error) {
	encoded, err := code128.Encode(text)
	if err != nil {
		return nil, fmt.Errorf("making the bar code of %q: %w", text, err)
	}
	code := make(barCode, encoded.Bounds().Dx())
	for i := range code {
		code[i] = encoded.At(i, 0) == color.Black
	}
	return code, nil
}

func (c barCode) width() float64 { return float64(len(c)) * moduleWidth }

// draw ends a bar code at the right margin. Each bar is one shape, since a viewer may leave a hairline between two that touch.
func (p *pages) draw(code barCode, top, height float64) {
	left := p.right - code.width()
	for start := 0; start < len(code); start++ {
		end := start
		for end < len(code) && code[end] {
			end++
		}
		if end > start {
			p.shade(left+float64(start)*moduleWidth, top, float64(end-start)*moduleWidth, height, colour{})
			start = end
		}
	}
}
