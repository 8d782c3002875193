package pdf

import (
	"io"

	"meterbook/internal/rental"
)

// Quote prints what a rental will cost.
func Quote(out io.Writer, document *rental.OfferDocument) error {
	d := newOffer(document, "Quote")
	if err := d.heading("This is a quote, not an invoice. It is at the rates of the date below."); err != nil {
		return err
	}
	d.charges()
	d.equipment()
	d.conditions()
	d.footers()
	return d.file.Output(out)
}
