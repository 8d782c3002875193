package calc

import (
	"slices"
	"strconv"
	"time"

	"github.com/shopspring/decimal"
)

// RentCalculation is the rent to date and what this invoice bills of it.
type RentCalculation struct {
	Currency string `json:"currency"`
	// Rent is after any discount.
	Rent               Money             `json:"rent"`
	Included           decimal.Decimal   `json:"included"`
	PreviouslyInvoiced Money             `json:"previouslyInvoiced"`
	Net                Money             `json:"net"`
	Lines              []ChargeLine      `json:"lines"`
	Steps              []CalculationStep `json:"steps"`
}

// RentInput is all that one invoice's rent depends on. It is stored with the charge.
type RentInput struct {
	RentQuoteInput
	WaiverPercent decimal.Decimal `json:"waiverPercent,omitzero"`
	Priors        []Prior         `json:"priors,omitempty"`
	// Groups are the counted pieces that the charge prices. They are used where Pieces is not 0.
	Groups []PieceGroup `json:"groups,omitempty"`
}

// PieceGroup is some counted pieces that are priced up to the same time.
type PieceGroup struct {
	Pieces int       `json:"pieces"`
	Until  time.Time `json:"until"`
	// SkippedMinutes is as in a RentQuoteInput.
	SkippedMinutes int `json:"skippedMinutes,omitempty"`
}

// QuoteRent prices time on rent at the cheapest mix of rates.
func QuoteRent(in RentQuoteInput) (*RentCalculation, error) {
	m, err := MixRent(in)
	if err != nil {
		return nil, err
	}
	s := script{make([]CalculationStep, 0, 8)}
	r := m.currency.addUpRent(m.explain(in, &s), &s)
	included := make([]decimal.Decimal, len(in.Rates))
	for i, rate := range in.Rates {
		included[i] = rate.Included
	}
	allowance := m.Allowance(included, QuantityDecimals)
	if slices.ContainsFunc(included, decimal.Decimal.IsPositive) {
		s.units(StepIncluded, "Included", allowance.Formula, allowance.Units)
	}
	r.Included, r.Steps = allowance.Units, s.steps
	return r, nil
}

// quoteGroups prices each group of pieces for its own time out.
func quoteGroups(in RentInput) (*RentCalculation, error) {
	currency, _, err := in.check()
	if err != nil {
		return nil, err
	}
	var s script
	var lines []ChargeLine
	for _, group := range in.Groups {
		own := in.until(group.Until)
		own.Pieces, own.SkippedMinutes = group.Pieces, group.SkippedMinutes
		m, err := MixRent(own)
		if err != nil {
			return nil, err
		}
		lines = append(lines, m.explain(own, &s)...)
	}
	r := currency.addUpRent(lines, &s)
	r.Steps = s.steps
	return r, nil
}

func (c Currency) addUpRent(lines []ChargeLine, s *script) *RentCalculation {
	rent := c.total(lines)
	s.money(StepRent, "Rent", addedLines(lines), rent)
	return &RentCalculation{Currency: c.Code, Rent: rent, PreviouslyInvoiced: c.Zero(), Net: rent, Lines: lines}
}

// explain gives a line for each rate charged and each discount, and writes their steps after those of the time.
func (m *RentMix) explain(in RentQuoteInput, s *script) (lines []ChargeLine) {
	m.time.explain(in, s)
	for _, part := range m.parts {
		for _, use := range part.uses {
			line, formula := m.rateLine(part, use)
			lines = append(lines, line)
			s.money(StepLine, line.Description, formula, line.Amount)
		}
		if percent := part.prices.discountPercent; percent.Sign() > 0 {
			formula := percent.String() + "% of " + m.beforeDiscount(part).Grouped()
			amount := m.discount(part).neg()
			lines = append(lines, ChargeLine{Kind: LineDiscount, Category: RevenueRent, Description: "Discount, " + formula, Amount: amount})
			s.money(StepDiscount, "Discount", formula, amount)
		}
	}
	return lines
}

func (m *RentMix) rateLine(part rentPart, use rateUse) (line ChargeLine, formula string) {
	rate := part.prices.rates[use.rate]
	line = ChargeLine{Kind: LineRent, Category: RevenueRent, Rate: new(rate.Price), Amount: m.price(part, use)}
	if use.times.Denominator == 1 {
		line.Quantity = new(m.timesPieces(decimal.NewFromInt(int64(use.times.Numerator))))
	}
	length := use.times.String() + " × " + rate.Name()
	formula = use.times.String() + " × " + m.currency.Rate(rate.Price)
	if m.pieces > 0 {
		length = CountedPieces(m.pieces) + " for " + length
		formula = strconv.Itoa(m.pieces) + " × " + formula
	}
	line.Description = "Rent, " + length
	if from := part.prices.from; !from.IsZero() {
		line.Description += ", at the rates from " + from.Format("2 Jan 2006")
	}
	return line, formula
}

// CountedPieces reads "1 piece" or "25 pieces".
func CountedPieces(n int) string {
	if n == 1 {
		return "1 piece"
	}
	return grouped(strconv.Itoa(n)) + " pieces"
}

// RentDue bills the rent to date less the rent already invoiced.
// The damage waiver is a total to date too, so that cycles add no rounding of their own.
func RentDue(in RentInput) (rent *RentCalculation, waiver []ChargeLine, err error) {
	if in.Pieces > 0 {
		rent, err = quoteGroups(in)
	} else {
		rent, err = QuoteRent(in.RentQuoteInput)
	}
	if err != nil {
		return nil, nil, err
	}
	currency, _ := CurrencyOf(in.Currency)
	if len(in.Priors) > 0 {
		rent.PreviouslyInvoiced = currency.priorTotal(in.Priors)
		rent.Net = rent.Rent.sub(rent.PreviouslyInvoiced)
		rent.Lines = append(rent.Lines, ChargeLine{
			Kind: LinePreviouslyInvoiced, Category: RevenueRent, Description: "Rent previously invoiced", Amount: rent.PreviouslyInvoiced.neg(),
		})
		s := script{rent.Steps}
		s.priors(in.Priors, rent.PreviouslyInvoiced)
		s.money(StepNet, "Net", added([]string{rent.Rent.Grouped(), rent.PreviouslyInvoiced.neg().Grouped()}), rent.Net)
		rent.Steps = s.steps
	}
	if in.WaiverPercent.Sign() > 0 {
		on := func(m Money) Money { return currency.Round(percentOf(m.value, in.WaiverPercent)) }
		waiver = []ChargeLine{{
			Kind: LineDamageWaiver, Category: RevenueFee, Amount: on(rent.Rent).sub(on(rent.PreviouslyInvoiced)),
			Description: "Damage waiver, " + in.WaiverPercent.String() + "% of " + rent.Net.Grouped(),
		}}
	}
	return rent, waiver, nil
}
