package billing

import (
	"math"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Ending is the action that brings lines back.
type Ending int

// The endings. A preview follows the contract's kind and the lines named.
const (
	ByReturn Ending = iota
	ByTermination
	ByLineEnd
	InPreview
	// InAdvisedPreview also looks for better rates, which prices each line several times over.
	InAdvisedPreview
)

func (how Ending) previews() bool { return how == InPreview || how == InAdvisedPreview }

// returning is one line of a return with its place in the input, which is -1 if it has none.
type returning struct {
	line  *rental.ContractLine
	input rental.ReturnLineInput
	index int
}

// Return brings lines back and bills them to their end.
func (b *Book) Return(in rental.ReturnInput, how Ending) (*rental.RentalReturn, error) {
	c, lines, err := b.linesComingBack(in, how)
	if err != nil {
		return nil, err
	}
	at, err := b.moment("inAt", in.InAt)
	if how.previews() {
		at, err, in.Confirm = or(in.InAt, b.Now), nil, true
	}
	if at > *c.StartsAt+calc.MaxRentalYears*366*rental.Day {
		err = refusal.Invalid("inAt", "A contract lasts at most %d years. Check the year.", calc.MaxRentalYears)
	}
	if err := refusal.First(err, b.inTerm("inAt", c, at), rental.CheckText("note", in.Note)); err != nil {
		return nil, err
	}
	b.renewUpTo(c, at)

	result := &rental.RentalReturn{ContractID: c.ID, InAt: at, EarlierBalance: c.BalanceDue(), DepositApplied: c.DepositHeld()}
	for _, r := range lines {
		if err := b.afterOut("inAt", r.line, at); err != nil {
			return nil, err
		}
		bring := func() error {
			back, err := b.bringBack(r, at, in, how)
			result.Lines = append(result.Lines, back)
			return err
		}
		if r.index < 0 {
			err = bring()
		} else {
			err = b.within(bring, "lines", r.index)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := b.billReturn(c, in, result, how == ByTermination || len(in.Lines) == 0); err != nil {
		return nil, err
	}
	result.AmountDue, result.DepositApplied = c.BalanceDue(), calc.Sum(result.DepositApplied, c.DepositHeld().Neg())
	result.Warnings, result.Token = b.Warnings, b.token(result.AmountDue)
	if how.previews() {
		result.BillingRoleNeeded = b.roleNeeded()
		b.unnumber()
		return result, nil
	}
	if err := checkToken(in.PreviewToken, result.Token); err != nil {
		return nil, err
	}
	if in.Payment != nil {
		result.Payment, err = b.tender(c, result.Invoice, *in.Payment)
	}
	return result, refusal.Within(err, "payment")
}

// billReturn ends the contract with its last line, and posts unless the charges are to wait.
func (b *Book) billReturn(c *rental.Contract, in rental.ReturnInput, result *rental.RentalReturn, whole bool) (err error) {
	poolsOthers := slices.ContainsFunc(b.meters[c.ID], func(pool *rental.ContractMeter) bool {
		return slices.ContainsFunc(b.members[pool.ID], func(m *rental.ContractMeter) bool { return m.EndsAt == nil })
	})
	if !slices.ContainsFunc(b.lines[c.ID], (*rental.ContractLine).Out) && (whole || c.Kind == rental.Rental || !poolsOthers) {
		end := result.InAt
		for _, l := range b.lines[c.ID] {
			end = max(end, *l.InAt)
		}
		b.endContract(c, end)
	}
	for _, m := range b.meters[c.ID] {
		if m.EndsAt != nil && *m.EndsAt >= result.InAt && !m.Settled {
			if err := b.checkAfterMoveIn("inAt", m, *m.EndsAt); err != nil {
				return err
			}
		}
	}
	if err := b.settleEnded(c, math.MaxInt64); err != nil {
		return err
	}
	for _, back := range result.Lines {
		if err := b.billPartBack(b.Lines[back.LineID], result.InAt); err != nil {
			return err
		}
	}
	if err := b.addFees(c, in.Fees, result.InAt); err != nil {
		return err
	}
	if c.Kind == rental.Rental || c.Status == rental.Ended {
		if result.Invoice, err = b.postWaiting(c, rental.ForReturn, in.Note); err != nil {
			return err
		}
	}
	if err := b.postRestatedIfEnded(); err != nil {
		return err
	}
	result.Charges = filter(b.New.Charges, (*rental.Charge).Stands)
	if result.Invoice != nil {
		result.Charges = result.Invoice.Charges
	}
	result.ShareCharges()
	for _, back := range result.Lines {
		l := b.Lines[back.LineID]
		l.Terms.ReturnInvoice = nil
		if result.Invoice != nil {
			l.Terms.ReturnInvoice = new(result.Invoice.ID)
		}
		notePartInvoice(l)
	}
	return nil
}

func (b *Book) linesComingBack(in rental.ReturnInput, how Ending) (c *rental.Contract, lines []returning, err error) {
	if in.ContractID != nil {
		if c, err = b.Contract(*in.ContractID, rental.Open, rental.Ended); err != nil {
			return nil, nil, err
		}
	}
	named := func(l *rental.ContractLine) bool {
		return slices.ContainsFunc(lines, func(r returning) bool { return r.line == l })
	}
	for i, input := range in.Lines {
		l, err := b.lineComingBack(c, input)
		switch {
		case err != nil:
		case c != nil && l.ContractID != c.ID:
			err = refusal.Invalid("", "%s is not on contract %s. Return each contract by itself.", b.lineName(l), c.Number)
		case named(l):
			err = refusal.Invalid("", "%s is named twice. Keep one.", b.lineName(l))
		}
		if err != nil {
			return nil, nil, refusal.Within(err, "lines", i)
		}
		c, lines = b.Contracts[l.ContractID], append(lines, returning{l, input, i})
	}
	switch {
	case c == nil:
		return nil, nil, refusal.Invalid("contractId", "Say what comes back: a contract, or its lines.")
	case c.Status == rental.Ended:
		return nil, nil, refusal.New(refusal.AlreadyReturned, "contractId", "Contract %s already ended on %s. Open it to see its invoice.", c.Number, b.when(*c.EndedAt))
	case how == ByReturn && c.Kind != rental.Rental:
		return nil, nil, refusal.Invalid("contractId", "%s is a recurring contract. Use contractTerminate or contractLineEnd.", c.Number)
	case (how == ByTermination || how == ByLineEnd) && c.Kind == rental.Rental:
		return nil, nil, refusal.Invalid("contractId", "%s is a rental. Use rentalReturn.", c.Number)
	case how == ByLineEnd && len(lines) == 0:
		return nil, nil, refusal.Invalid("lines", "Say which lines end.")
	}
	if len(lines) == 0 || how == ByTermination {
		for _, l := range b.lines[c.ID] {
			if l.Out() && !named(l) {
				lines = append(lines, returning{line: l, index: -1})
			}
		}
	}
	return c, lines, nil
}

func (b *Book) lineComingBack(c *rental.Contract, in rental.ReturnLineInput) (*rental.ContractLine, error) {
	if in.LineID != nil {
		l, _, err := b.lineOut(*in.LineID)
		return l, err
	}
	unit, err := b.unit(nil, in.UnitNumber)
	if err != nil {
		return nil, err
	}
	if unit == nil {
		if c != nil {
			if out := filter(b.lines[c.ID], (*rental.ContractLine).Out); len(out) == 1 {
				return out[0], nil
			}
		}
		return nil, refusal.Invalid("lineId", "Say which line comes back: by lineId, or by unitNumber.")
	}
	for _, p := range b.unitPlaces[unit.ID] {
		if p.InAt == nil {
			return b.Lines[p.LineID], nil
		}
	}
	return nil, refusal.New(refusal.AlreadyReturned, "unitNumber", "%s is not out on any contract. It may just have been returned: look the unit up.", unit.UnitNumber)
}
