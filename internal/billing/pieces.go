package billing

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Counted items, such as scaffold frames, share one line and come back in parts. Each part pays the best
// rate for its own time out. The line's rent to date is the sum over its parts.

// pieceGroups lists what a charge that ends at a time prices: the parts that were back by then, and the
// pieces still out. Those are billed by the cycle, so the invoice for one part does not charge the rest.
func (b *Book) pieceGroups(l *rental.ContractLine, end rental.Time) (groups []calc.PieceGroup) {
	if !l.Counted() {
		return nil
	}
	c, out := b.Contracts[l.ContractID], l.Pieces()
	earliestFirst := func(x, y rental.PiecesBack) int { return cmp.Compare(x.At, y.At) }
	for _, back := range slices.SortedFunc(slices.Values(l.Terms.PiecesBack), earliestFirst) {
		if back.At > end {
			break
		}
		at := back.At.In(time.UTC)
		if len(groups) == 0 || !groups[len(groups)-1].Until.Equal(at) {
			groups = append(groups, calc.PieceGroup{Until: at})
		}
		groups[len(groups)-1].Pieces += back.Returned + back.Lost
		out -= back.Returned + back.Lost
	}
	cycleEnd := min(max(periodStart(c, c.Terms.Cycle, end), or(l.Terms.MovedInAt, 0)), end)
	if out > 0 && cycleEnd > *l.OutAt {
		until := cycleEnd.In(time.UTC)
		groups = append(groups, calc.PieceGroup{Pieces: out, Until: until, SkippedMinutes: c.Schedule(c.Terms.Cycle).SkippedMinutes(until)})
	}
	return groups
}

// bringPiecesBack records one part, bills what was lost, and ends the line with its last piece.
func (b *Book) bringPiecesBack(l *rental.ContractLine, in rental.ReturnLineInput, at rental.Time) error {
	back := rental.PiecesBack{At: at, Returned: or(in.Returned, max(l.PiecesOut()-in.Lost, 0)), Lost: in.Lost}
	if err := b.checkPiecesBack(l, in, back); err != nil {
		return err
	}
	if back.Lost > 0 {
		charge, err := b.billLostPieces(l, back, in.ReplacementPrice)
		if err != nil {
			return err
		}
		back.LossCharge = &charge.ID
	}
	l.Terms.PiecesBack = append(slices.Clip(l.Terms.PiecesBack), back)
	summary := b.lineName(l) + ": " + calc.CountedPieces(back.Returned) + " came back on " + b.when(at)
	if back.Lost > 0 {
		summary += ", " + calc.CountedPieces(back.Lost) + " lost"
	}
	b.markPieces(l, at, summary)
	b.event(rental.Event{Kind: rental.ContractChanged, At: at, ContractID: &l.ContractID, Summary: summary})
	if l.PiecesOut() == 0 {
		latest := slices.MaxFunc(l.Terms.PiecesBack, func(x, y rental.PiecesBack) int { return cmp.Compare(x.At, y.At) })
		b.endLine(l, latest.At, rental.Available)
	}
	return nil
}

func (b *Book) checkPiecesBack(l *rental.ContractLine, in rental.ReturnLineInput, back rental.PiecesBack) error {
	const mostParts = 200
	out := l.PiecesOut()
	switch {
	case in.MeterIn != nil || len(in.Readings) > 0:
		return refusal.Invalid("meterIn", "%s has no meter. Leave it out.", b.lineName(l))
	case or(in.Fuel, decimal.Zero).Sign() != 0:
		return refusal.Invalid("fuel", "Counted items take no fuel. Add a fee instead.")
	case in.ApplyRate != nil:
		return refusal.Invalid("applyRate", "Counted items are always charged their best rate. Leave it out.")
	case back.Lost < 0 || back.Lost > out:
		return refusal.Invalid("lost", "%s has %s out. Give 0 to %d.", b.lineName(l), calc.CountedPieces(out), out)
	case back.Returned < 0 || back.Returned+back.Lost > out:
		return refusal.Invalid("returned", "%s has %s out. Give 0 to %d.", b.lineName(l), calc.CountedPieces(out), out-back.Lost)
	case back.Returned+back.Lost == 0:
		return refusal.Invalid("returned", "Nothing comes back. Give more than 0, or leave the line out.")
	case len(l.Terms.PiecesBack) >= mostParts && back.Returned+back.Lost < out:
		return refusal.New(refusal.LimitExceeded, "returned", "A line comes back in at most %d parts. Return all the rest.", mostParts)
	}
	return nil
}

// checkNoPieces refuses a count of pieces for a line that is not counted.
func (b *Book) checkNoPieces(l *rental.ContractLine, in rental.ReturnLineInput) error {
	if in.Returned != nil || in.Lost != 0 || in.ReplacementPrice != nil {
		return refusal.Invalid("returned", "%s is not counted in pieces. Leave returned, lost and replacementPrice out.", b.lineName(l))
	}
	return nil
}

func (b *Book) billLostPieces(l *rental.ContractLine, back rental.PiecesBack, given *decimal.Decimal) (*rental.Charge, error) {
	listed := l.Terms.Rent.ReplacementPrice
	price := cmp.Or(given, listed)
	if price == nil {
		return nil, refusal.Invalid("replacementPrice", "%s has no replacement price. Give one.", b.lineName(l))
	}
	if err := calc.CheckRate("replacementPrice", *price); err != nil {
		return nil, err
	}
	fee := rental.Fee{
		Description: "Replacement", Price: *price, Quantity: decimal.NewFromInt(int64(back.Lost)),
		TaxCode: l.Terms.TaxCode, SalesAccount: l.Terms.SalesAccount,
	}
	if listed != nil {
		b.weighFee(fee, "a lost piece of "+b.lineName(l), *listed)
	}
	a, err := b.assessFee(b.Contracts[l.ContractID], calc.LineFee, fee, back.At)
	if err != nil {
		return nil, err
	}
	onLine(a.charge, l)
	a.charge.Description = b.lineName(l) + ", " + calc.CountedPieces(back.Lost) + " not returned"
	b.keep(a)
	return a.charge, nil
}

// markPieces has the line restated if a part that came back at a time changes what it has billed.
func (b *Book) markPieces(l *rental.ContractLine, at rental.Time, cause string) {
	if l.LastChargeID != nil && at <= *l.BilledTo {
		b.markOf(l.ID).set(at, cause)
	}
}

// billPartBack charges a part that came back after the line's billed time, while other pieces stay out.
func (b *Book) billPartBack(l *rental.ContractLine, at rental.Time) error {
	if !l.Counted() || !l.Out() || at <= *l.BilledTo {
		return nil
	}
	return b.keepIf(b.assessRent(l, at))
}

// notePartInvoice ties the part that was keyed last to the invoice of its return.
func notePartInvoice(l *rental.ContractLine) {
	if parts := slices.Clone(l.Terms.PiecesBack); len(parts) > 0 {
		parts[len(parts)-1].Invoice = l.Terms.ReturnInvoice
		l.Terms.PiecesBack = parts
	}
}

// madeByLastPart reports whether a charge exists only because of the part of a line that was keyed last.
func (b *Book) madeByLastPart(l *rental.ContractLine, charge *rental.Charge) bool {
	last := l.Terms.PiecesBack[len(l.Terms.PiecesBack)-1]
	if charge.SubjectID == nil {
		return is(last.LossCharge, charge.ID)
	}
	onItsInvoice := last.Invoice != nil && is(charge.InvoiceID, *last.Invoice)
	return b.isLast(charge) || onItsInvoice && is(l.LastChargeID, charge.ID) && charge.PeriodEnd == last.At
}

// undoLastPart puts the pieces that were keyed last back on rent.
func (b *Book) undoLastPart(l *rental.ContractLine) {
	parts := l.Terms.PiecesBack
	last, earlier := parts[len(parts)-1], parts[:len(parts)-1]
	l.Terms.PiecesBack = earlier
	if len(earlier) > 0 {
		l.Terms.ReturnInvoice = earlier[len(earlier)-1].Invoice
	}
	b.markPieces(l, last.At, "a return of "+b.lineName(l)+" was undone")
}
