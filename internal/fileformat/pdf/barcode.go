package pdf

import (
	"fmt"
	"image/color"

	"github.com/boombuler/barcode/code128"
)

// barCode draws text as Code 128, ending at the right margin, and gives its width.
func (p *pages) barCode(text string, height float64) (width float64, err error) {
	// A narrow bar of 0.34 mm is a whole number of dots on a printer of 300 or 600 to the inch.
	const module = 0.96
	code, err := code128.Encode(text)
	if err != nil {
		return 0, fmt.Errorf("making the bar code of %q: %w", text, err)
	}
	modules := code.Bounds().Dx()
	isBar := func(i int) bool { return i < modules && code.At(i, 0) == color.Black }
	width = float64(modules) * module
	// Each bar is one shape, since a viewer may leave a hairline between two that touch.
	for start := 0; start < modules; start++ {
		end := start
		for isBar(end) {
			end++
		}
		if end > start {
			p.shade(p.right-width+float64(start)*module, p.y, float64(end-start)*module, height, colour{})
			start = end
		}
	}
	return width, nil
}
