package rental

import (
	"database/sql/driver"
	"slices"

	"meterbook/internal/refusal"
)

// The size of the pad that a signature is drawn on.
const (
	SignatureWidth  = 600
	SignatureHeight = 200
)

// Signature is the strokes of a pen. Each lists its points as x, y, x, y, from the top left of the pad.
// Unlike an image, strokes can be checked in full, are small, and print sharply at any size.
type Signature [][]int

func (s Signature) check(field string) error {
	const (
		mostPoints = 10_000
		// leastExtent tells a signature from a tap on the screen.
		leastExtent = 10
	)
	var across, down []int
	for i, stroke := range s {
		if len(stroke) == 0 || len(stroke)%2 != 0 {
			return refusal.Within(refusal.Invalid("", "A stroke lists its points as x, y, x, y. Give at least one whole point."), field, i)
		}
		for point := range slices.Chunk(stroke, 2) {
			if err := refusal.First(CheckRange("", point[0], 0, SignatureWidth), CheckRange("", point[1], 0, SignatureHeight)); err != nil {
				return refusal.Within(err, field, i)
			}
			across, down = append(across, point[0]), append(down, point[1])
		}
	}
	switch {
	case len(across) > mostPoints:
		return refusal.Invalid(field, "The signature has more than %d points. Clear it, and sign again.", mostPoints)
	case max(extent(across), extent(down)) < leastExtent:
		return refusal.Invalid(field, "Nothing is signed. Draw the signature, or print the agreement to sign in ink.")
	}
	return nil
}

func extent(values []int) int {
	if len(values) == 0 {
		return 0
	}
	return slices.Max(values) - slices.Min(values)
}

// Value implements driver.Valuer.
func (s Signature) Value() (driver.Value, error) { return toColumn(s) }

// Scan implements sql.Scanner.
func (s *Signature) Scan(column any) error { return fromColumn(column, s) }
