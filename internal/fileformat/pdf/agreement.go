package pdf

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"meterbook/internal/rental"
)

// Agreement prints what a customer signs.
func Agreement(out io.Writer, document *rental.OfferDocument) error {
	title := "Rental agreement"
	if document.Offer.Kind == rental.Recurring {
		title = "Service agreement"
	}
	d := newOffer(document, title)
	if err := d.heading(whichCopy(document)); err != nil {
		return err
	}
	d.equipment()
	d.charges()
	d.conditions()
	d.signature(document.Agreement, document.Terms != "")
	d.termsOfHire(document.Terms)
	d.footers()
	return d.file.Output(out)
}

// whichCopy is empty for the agreement that was stored at check-out.
func whichCopy(document *rental.OfferDocument) string {
	switch {
	case document.Draft:
		return "Draft. Nothing has gone out yet, and the agreement is fixed when it does."
	case document.Version == 0:
		return "No agreement was stored for this contract. This is the contract as it stands on the date below."
	case document.Version > 1:
		return fmt.Sprintf("Version %d, which follows version %d.", document.Version, document.Version-1)
	}
	return ""
}

func (d *offer) termsOfHire(terms string) {
	if terms == "" {
		return
	}
	d.y += 14
	d.section("Terms of hire")
	d.y += 2
	for paragraph := range strings.Lines(terms) {
		d.set(slices.Concat(gap(2.5), d.rows(cell{d.left, d.width, smallStyle, paragraph, false})))
	}
}

// signature prints the one that was drawn, or leaves lines for ink. It comes before the terms of hire,
// which may run to pages, so that it stands with the prices.
func (d *offer) signature(a *rental.Agreement, termsFollow bool) {
	const gutter, padWidth, padHeight = 20.0, 156.0, 52.0
	agreed := "these prices and conditions"
	if termsFollow {
		agreed += " and the terms of hire that follow"
	}
	promise := d.rows(cell{d.left, d.width, bodyStyle,
		"On behalf of " + d.Customer.Name + ", I have received what is listed here, and I agree to " + agreed + ".", false})
	d.need(heightOf(promise) + padHeight + 12)
	d.set(promise)

	width := (d.width - padWidth - 2*gutter) / 2
	nameAt, dateAt := d.left+padWidth+gutter, d.right-width
	top := d.y
	d.y += padHeight
	if a.SignedAt != nil {
		d.drawSignature(a.Signature, d.left, top, padWidth)
		name := d.rows(cell{nameAt, width, strongStyle, a.SignerName, false})
		d.y -= min(heightOf(name), padHeight) + 2
		date := d.rows(cell{dateAt, width, bodyStyle, d.when(*a.SignedAt), false})
		d.setBeside(name, slices.Concat(gap(heightOf(name)-heightOf(date)), date))
		d.y += 2
	}
	d.rule(d.left, padWidth, 0.6, grey)
	d.rule(nameAt, width, 0.6, grey)
	d.rule(dateAt, width, 0.6, grey)
	d.y += 2
	d.set(d.rows(
		cell{d.left, padWidth, captionStyle, "SIGNATURE", false},
		cell{nameAt, width, captionStyle, "NAME", false},
		cell{dateAt, width, captionStyle, "DATE", false}))
}

func (d *offer) drawSignature(signature rental.Signature, left, top, width float64) {
	scale := width / rental.SignatureWidth
	d.file.SetDrawColor(ink.r, ink.g, ink.b)
	d.file.SetLineWidth(0.9)
	d.file.SetLineCapStyle("round")
	d.file.SetLineJoinStyle("round")
	for _, stroke := range signature {
		d.file.MoveTo(left+float64(stroke[0])*scale, top+float64(stroke[1])*scale)
		for point := range slices.Chunk(stroke, 2) { // the first again, which makes a dot of a single point
			d.file.LineTo(left+float64(point[0])*scale, top+float64(point[1])*scale)
		}
		d.file.DrawPath("D")
	}
}
