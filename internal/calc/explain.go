package calc

import (
	"strconv"

	"github.com/shopspring/decimal"
)

// Explain words the lines and the steps. Callers that only want the figures skip it.
func (r *MeterResult) Explain() *MeterCalculation {
	if r.Steps == nil {
		e := explainer{MeterResult: r, script: script{make([]CalculationStep, 0, 8+len(r.Lines))}}
		for i := range r.Lines {
			e.describe(&r.Lines[i])
		}
		e.markLeftOpen()
		e.usage()
		e.allowance()
		e.charge()
		e.credit()
		e.net()
		r.Steps = e.steps
	}
	return new(r.MeterCalculation)
}

type explainer struct {
	*MeterResult
	script
}

// dial writes units with the meter's decimals. The most decimals stand for an unknown dial.
func (e *explainer) dial(d decimal.Decimal) string {
	if e.in.Precision >= QuantityDecimals {
		return Units(d)
	}
	return grouped(padded(d, int32(e.in.Precision)))
}

func (e *explainer) toDate(label string) string {
	if e.in.Carry.Totals != nil {
		return label + " to date"
	}
	return label
}

func (e *explainer) usage() {
	legs := e.totals.Legs
	terms := make([]string, 0, len(legs)+1)
	for _, l := range legs {
		if len(legs) == 1 && l.Weight == nil {
			terms = append(terms, e.leg(l, ""))
			break
		}
		formula, units := e.leg(l, ", "+l.Unit), l.weighted(l.Counted())
		if l.Weight != nil {
			formula = "(" + formula + ") × " + Units(*l.Weight)
		}
		e.units(StepUnitUsage, "Used, "+l.Unit, formula, units)
		terms = append(terms, e.dial(units))
	}
	if len(terms) == 0 {
		terms = append(terms, "no meter in this period")
	}
	counted, credit := legTotals(legs)
	if off := counted.Sub(e.Used); !off.IsZero() {
		label := "Reading credit"
		switch {
		case credit.IsZero() && off.Abs().LessThan(decimal.New(1, -2)):
			label = "Rounding of weighted usage"
		case credit.IsZero() || off.Sign() < 0:
			label = "Estimate taken back at the earlier price"
		}
		e.units(StepReadingCredit, label, e.dial(off), off)
		terms = append(terms, e.dial(off.Neg()))
	}
	e.units(StepUsed, e.toDate("Used"), added(terms), e.Used)
}

// leg lists one meter's readings and returns the sum that gives its usage.
func (e *explainer) leg(l Leg, unit string) string {
	e.units(StepMeterOut, "Meter out"+unit, e.dial(l.Out), l.Out)
	var stretches []string
	from := l.Out
	for _, r := range l.Restarts {
		stretches = append(stretches, "("+e.dial(r.MeterOutEnd)+" − "+e.dial(from)+")")
		if r.Rollover {
			e.units(StepRollover, "Dial rolled over"+unit, "back to 0 at "+e.dial(r.MeterOutEnd), r.MeterOutEnd)
		} else {
			e.units(StepReplacement, "Meter replaced: meter out end"+unit, e.dial(r.MeterOutEnd), r.MeterOutEnd)
			e.units(StepReplacement, "Meter replaced: meter in start"+unit, e.dial(r.MeterInStart), r.MeterInStart)
		}
		from = r.MeterInStart
	}
	label := "Meter in"
	if l.Estimated {
		label = "Meter in (estimated)"
	}
	e.units(StepMeterIn, label+unit, e.dial(l.In), l.In)
	last := e.dial(l.In) + " − " + e.dial(from)
	if len(stretches) == 0 {
		return last
	}
	return added(append(stretches, "("+last+")"))
}

func (e *explainer) allowance() {
	p, plan := &e.in.Period, &e.in.Plan
	if m := plan.Price.MinimumVolume; m != nil {
		e.units(StepMinimumVolume, "Minimum volume", timesShare(e.dial(m.Minimum), e.totals.Share), e.pricing.prorated(m.Minimum))
		return
	}
	var formula string
	switch a := p.Allowance; {
	case a != nil && a.Units.Equal(e.Included):
		formula = a.Formula
	case a != nil:
		e.units(StepAllowance, "Allowance to date", a.Formula, a.Units)
		formula = e.dial(a.Units) + " − " + e.dial(a.Units.Sub(e.Included)) + " given in earlier periods"
		if e.Included.GreaterThan(a.Units) {
			formula = e.dial(e.Included) + " given in earlier periods"
		}
	case e.fromYearsOver.Sign() > 0:
		formula = e.dial(e.Included.Sub(e.fromYearsOver)) + " " + p.Granted + " + " + e.dial(e.fromYearsOver) + " left from the one that ended in this period"
	case p.Granted != "":
		formula = e.dial(e.Included) + " " + p.Granted
	default:
		formula = timesShare(e.dial(plan.Included)+" a period", e.in.allowanceShare())
		if p.Included != nil {
			formula = e.dial(*p.Included) + " for this period"
		}
		if !e.includedBefore.IsZero() {
			formula = e.dial(e.includedBefore) + " from earlier periods + " + formula
		}
	}
	if p.SharesAllowance && plan.Mode == Enhanced && e.in.Carry.Totals != nil {
		formula += ", shared with the period before"
	}
	e.units(StepIncluded, e.toDate("Included"), formula, e.Included)

	formula = e.dial(e.Used) + " − " + e.dial(e.Included)
	if e.Used.LessThan(e.Included) {
		formula = e.dial(e.Used) + " is within " + e.dial(e.Included)
	}
	e.units(StepCharged, e.toDate("Charged"), formula, e.Charged)
}

func (e *explainer) charge() {
	currency, price := e.in.Currency, e.in.Plan.Price
	if earlier := e.totals.usedEarlier(); earlier.Sign() > 0 && e.tiers() != nil {
		e.units(StepLine, "Used at earlier prices, which counts towards the tiers", e.dial(earlier), earlier)
	}
	switch {
	case e.Rate != nil:
		e.steps = append(e.steps, step(StepRate, "Rate", currency.Rate(*e.Rate)+" a unit", padded(*e.Rate, currency.Digits)))
	case price.Block != nil:
		e.units(StepLine, "Blocks", e.dial(e.Charged)+" ÷ "+Units(price.Block.Size)+", rounded up", *e.Lines[0].Quantity)
	case price.Shift != nil:
		shifts, _ := e.totals.shiftsWorked()
		e.units(StepShifts, "Shifts", e.dial(e.Used)+" ÷ "+e.dial(e.Included)+", rounded up", shifts)
	}
	e.money(StepCharge, e.toDate("Charge"), e.sum(e.Lines[:e.pricing.chargeLines]), e.Charge)
}

// sum gives the formula of a group of lines, after a step for each line where one would not do.
func (e *explainer) sum(lines []ChargeLine) string {
	switch {
	case len(lines) == 0:
		return "nothing beyond the allowance"
	case len(lines) == 1 && lines[0].Tier == nil:
		return e.formula(lines[0])
	}
	for _, l := range lines {
		e.money(StepLine, l.Description, e.formula(l), l.Amount)
	}
	return addedLines(lines)
}

func (e *explainer) formula(l ChargeLine) string {
	t, currency := &e.totals, e.in.Currency
	switch {
	case l.Kind == LineFlatFee:
		return timesShare(currency.Rate(e.tiers()[*l.Tier-1].Flat), t.boundShare())
	case l.Kind == LineMinimumCharge:
		return timesShare(currency.Rate(*t.MinimumCharge), t.Share) + " − " + e.Charge.sub(l.Amount).Grouped()
	case l.Kind == LineShift:
		return currency.Rate(t.Rent) + " rent × (" + Units(l.Quantity.Add(one)) + " − 1)"
	case t.Price.Block != nil:
		return Units(*l.Quantity) + " × " + currency.Rate(*l.Rate)
	}
	return e.dial(*l.Quantity) + " × " + currency.Rate(*l.Rate)
}

func (e *explainer) credit() {
	lines := e.Lines[e.pricing.chargeLines:len(e.pricing.lines)]
	if len(lines) > 0 {
		label := e.toDate("Service credits")
		if e.in.Plan.Price.MinimumVolume != nil {
			label = "Clawback"
		}
		terms := make([]string, len(lines))
		for i, l := range lines {
			e.money(StepLine, l.Description, e.formula(l), l.Amount)
			terms[i] = l.Amount.neg().Grouped()
		}
		e.money(StepCredit, label, added(terms), e.Credit)
	}
	if credits := e.totals.Credits; credits.Sign() > 0 {
		formula := e.dial(credits) + " − " + e.dial(e.CreditsUsed) + " used"
		if e.CreditsCarried.IsZero() && !credits.Equal(e.CreditsUsed) {
			formula = e.dial(credits) + " lost, because usage was below the allowance"
		}
		e.units(StepCarried, "Service credits carried", formula, e.CreditsCarried)
	}
	if e.UndersAvailable.Sign() > 0 {
		e.units(StepCarried, "Unders available", e.dial(e.UndersAvailable), e.UndersAvailable)
	}
	if e.OversAvailable.Sign() > 0 {
		e.units(StepCarried, "Overs available", e.dial(e.OversAvailable), e.OversAvailable)
	}
}

func (e *explainer) net() {
	terms := []string{e.Charge.Grouped()}
	if !e.Credit.IsZero() {
		terms = append(terms, e.Credit.neg().Grouped())
	}
	e.priors(e.totals.Priors, e.PreviouslyInvoiced)
	if !e.PreviouslyInvoiced.IsZero() {
		terms = append(terms, e.PreviouslyInvoiced.neg().Grouped())
	}
	if n := len(e.Lines); n > 0 && e.Lines[n-1].Kind == LineNoCredit {
		held := e.Lines[n-1]
		e.money(StepNoCredit, held.Description, added(terms)+" is below 0", held.Amount)
		terms = append(terms, held.Amount.Grouped())
	}
	e.money(StepNet, "Net", added(terms), e.Net)
}

func (e *explainer) tiers() []Tier {
	if e.totals.Price.Volume != nil {
		return e.totals.Price.Volume
	}
	return e.totals.Price.Graduated
}

var lineNames = map[ChargeLineKind]string{
	LineUsage:          "Usage beyond the allowance",
	LineMinimumCharge:  "Top-up to the minimum charge",
	LineServiceCredit:  "Service credits",
	LineStandardVolume: "Standard volume",
	LineUnders:         "Unders",
	LineOvers:          "Overs",
}

var priorNames = map[RevenueCategory]string{
	RevenueOverage: "Usage previously invoiced",
	RevenueMinimum: "Minimum previously invoiced",
	RevenueCredit:  "Service credits previously given",
}

func (e *explainer) describe(l *ChargeLine) {
	switch {
	case l.Description != "":
	case l.Kind == LineTier:
		l.Description = "Tier " + strconv.Itoa(*l.Tier) + e.bounds(*l.Tier-1)
	case l.Kind == LineFlatFee:
		l.Description = "Flat fee, tier " + strconv.Itoa(*l.Tier)
	case l.Kind == LineServiceCredit && l.Tier != nil:
		l.Description = "Service credits, tier " + strconv.Itoa(*l.Tier)
	case l.Kind == LineUsage && e.Included.IsZero():
		l.Description = "Usage"
	case l.Kind == LineBlocks:
		l.Description = "Blocks of " + Units(e.totals.Price.Block.Size)
	case l.Kind == LineShift:
		shifts, _ := e.totals.shiftsWorked()
		l.Description = "Extra rent for " + Units(shifts) + " shifts"
	case l.Kind == LinePreviouslyInvoiced:
		l.Description = priorNames[l.Category]
	case l.Kind == LineNoCredit && e.in.Period.IsReturn:
		l.Description = "Not refunded: the terms give no refund at return"
	case l.Kind == LineNoCredit:
		l.Description = "Carried forward: a cycle invoice never credits"
	default:
		l.Description = lineNames[l.Kind]
	}
}

// markLeftOpen says on the period's unders or overs, or on its standard volume if it has neither,
// that a later period may claw them back.
func (e *explainer) markLeftOpen() {
	if !e.in.Period.LeaveOpen || e.in.Plan.Price.MinimumVolume == nil || e.in.Period.IsReturn {
		return
	}
	marked := 0
	for i, l := range e.Lines {
		if (l.Kind == LineUnders || l.Kind == LineOvers) && l.Quantity.Sign() > 0 {
			marked = i
		}
	}
	e.Lines[marked].Description += ", left open"
}

func (e *explainer) bounds(i int) string {
	var text string
	tiers, earlier := e.tiers(), e.totals.usedEarlier()
	if i > 0 {
		text = " over " + Units(e.pricing.bound(tiers[i-1]).Add(earlier))
	}
	if tiers[i].UpTo != nil {
		text += " up to " + Units(e.pricing.bound(tiers[i]).Add(earlier))
	}
	if text == "" {
		return ""
	}
	return "," + text
}
