package calc

import "github.com/shopspring/decimal"

// tierNumbers lets lines point at their tier's number without allocating it.
var tierNumbers = func() (numbers [MaxTiers]int) {
	for i := range numbers {
		numbers[i] = i + 1
	}
	return numbers
}()

// pricing is the totals priced, before earlier invoices are taken off.
type pricing struct {
	currency  Currency
	precision int32
	totals    *Totals

	charged     decimal.Decimal
	rate        *decimal.Decimal
	lines       []ChargeLine
	chargeLines int // lines[:chargeLines] make the charge, the rest the credit
	zero        Money
	charge      Money
	credit      Money
	creditsUsed decimal.Decimal
	lots        []Lot
}

func (p *pricing) due() Money {
	if p.credit.IsZero() {
		return p.charge
	}
	return p.charge.sub(p.credit)
}

func price(in *MeterInput, t *Totals) pricing {
	p := pricing{currency: in.Currency, precision: int32(in.Precision), totals: t, zero: in.Currency.Zero()}
	p.charged = atLeastZero(t.Used.Sub(t.Included))
	p.lots = in.Carry.Lots
	switch {
	case t.Price.PerUnit != nil:
		p.rate = t.Price.PerUnit
		p.lines = append(p.lines, p.currency.line(LineUsage, RevenueOverage, p.charged, p.rate))
	case t.Price.Graduated != nil:
		p.graduated(t.Price.Graduated)
	case t.Price.Volume != nil:
		p.volume(t.Price.Volume)
	case t.Price.Block != nil:
		p.lines = append(p.lines, p.currency.line(LineBlocks, RevenueOverage, ceilDiv(p.charged, t.Price.Block.Size), &t.Price.Block.Price))
	case t.Price.Shift != nil:
		p.shift()
	default:
		p.minimumVolume(t.Price.MinimumVolume)
	}
	p.charge = p.currency.total(p.lines)
	p.topUp()
	p.chargeLines = len(p.lines)

	if t.Price.MinimumVolume != nil {
		p.clawBack(t.Price.MinimumVolume)
	} else if t.Price.TakesCredits() && t.Credits.Sign() > 0 {
		p.serviceCredits()
	}
	if !in.Period.LeaveOpen {
		p.lots = closed(p.lots)
	}
	p.credit = p.zero
	if len(p.lines) > p.chargeLines {
		p.credit = p.currency.total(p.lines[p.chargeLines:]).neg()
	}
	return p
}

// prorated scales a minimum volume by the totals' share.
func (p *pricing) prorated(units decimal.Decimal) decimal.Decimal {
	return p.totals.Share.of(units, p.precision)
}

func (p *pricing) graduated(tiers []Tier) {
	if len(tiers) == 1 {
		p.rate = &tiers[0].Rate
	}
	p.lines = make([]ChargeLine, 0, len(tiers))
	used, pricedTo := p.totals.Used, p.totals.Included
	for i := range tiers {
		top, last := used, true
		if tiers[i].UpTo != nil {
			if bound := p.bound(tiers[i]); bound.LessThan(used) {
				top, last = bound, false
			}
		}
		if top.GreaterThan(pricedTo) {
			p.tierLine(tiers, i, top.Sub(pricedTo))
			pricedTo = top
		}
		p.flatFee(tiers, i)
		if last {
			return
		}
	}
}

func (p *pricing) volume(tiers []Tier) {
	i := 0
	for tiers[i].UpTo != nil && p.totals.Used.GreaterThan(p.bound(tiers[i])) {
		i++
	}
	p.rate = &tiers[i].Rate
	p.tierLine(tiers, i, p.charged)
	p.flatFee(tiers, i)
}

func (p *pricing) tierLine(tiers []Tier, i int, units decimal.Decimal) {
	line := p.currency.line(LineTier, RevenueOverage, units, &tiers[i].Rate)
	line.Tier = &tierNumbers[i]
	p.lines = append(p.lines, line)
}

func (p *pricing) flatFee(tiers []Tier, i int) {
	if tiers[i].Flat.Sign() > 0 && !p.reachedEarlier(tiers, i) {
		p.lines = append(p.lines, ChargeLine{
			Kind: LineFlatFee, Category: RevenueOverage, Tier: &tierNumbers[i],
			Amount: p.currency.part(tiers[i].Flat, p.totals.boundShare()),
		})
	}
}

// shiftsWorked gives the number of shifts and the multiplier of the rent that goes with it.
func (t *Totals) shiftsWorked() (shifts, multiplier decimal.Decimal) {
	shifts = ceilDiv(t.Used, t.Included)
	if !shifts.GreaterThan(one) {
		return shifts, one
	}
	last := decimal.NewFromInt(int64(len(t.Price.Shift)) + 1)
	return shifts, t.Price.Shift[decimal.Min(shifts, last).IntPart()-2]
}

func (p *pricing) shift() {
	if shifts, multiplier := p.totals.shiftsWorked(); shifts.GreaterThan(one) {
		p.lines = append(p.lines, p.currency.line(LineShift, RevenueOverage, multiplier.Sub(one), new(p.totals.Rent)))
	}
}

func (p *pricing) topUp() {
	if p.totals.MinimumCharge == nil {
		return
	}
	minimum := p.currency.part(*p.totals.MinimumCharge, p.totals.Share)
	if short := minimum.sub(p.charge); short.Sign() > 0 {
		p.lines = append(p.lines, ChargeLine{Kind: LineMinimumCharge, Category: RevenueMinimum, Amount: short})
		p.charge = minimum
	}
}

// serviceCredits cancels charged units, from the lowest tier up.
func (p *pricing) serviceCredits() {
	p.creditsUsed = decimal.Min(p.totals.Credits, p.charged)
	left := p.creditsUsed
	for _, l := range p.lines[:p.chargeLines] {
		if l.Quantity == nil || left.IsZero() {
			continue
		}
		var cancelled decimal.Decimal
		if l.Kind == LineBlocks {
			cancelled = l.Quantity.Sub(ceilDiv(p.charged.Sub(left), p.totals.Price.Block.Size))
		} else {
			cancelled = decimal.Min(left, *l.Quantity)
			left = left.Sub(cancelled)
		}
		credit := p.currency.line(LineServiceCredit, RevenueCredit, cancelled.Neg(), l.Rate)
		credit.Tier = l.Tier
		p.lines = append(p.lines, credit)
	}
}
