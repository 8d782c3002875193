package calc_test

import (
	"encoding/json"
	"flag"
	"os"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"meterbook/internal/calc"
)

// The seed is fixed so that a run is repeatable. Search further with -rapid.seed=N -rapid.checks=N.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// figure draws from 0 to most with so many decimals.
func figure(t *rapid.T, most int64, decimals int32) decimal.Decimal {
	return decimal.New(rapid.Int64Range(0, decimal.New(most, decimals).IntPart()).Draw(t, "figure"), -decimals)
}

func sometimes(t *rapid.T) bool { return rapid.IntRange(0, 3).Draw(t, "sometimes") == 3 }

func oneOf[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

func drawTiers(t *rapid.T) (tiers []calc.Tier) {
	bound := decimal.Zero
	for range rapid.IntRange(0, 3).Draw(t, "tiers") {
		bound = bound.Add(figure(t, 150, 0)).Add(num("1"))
		tiers = append(tiers, calc.Tier{UpTo: new(bound), Rate: figure(t, 5, 3), Flat: figure(t, 20, 2)})
	}
	return append(tiers, calc.Tier{Rate: figure(t, 5, 3), Flat: figure(t, 20, 2)})
}

func drawPrice(t *rapid.T, kinds ...string) (p calc.MeterPrice) {
	switch oneOf(t, kinds...) {
	case "perUnit":
		p.PerUnit = new(figure(t, 40, 3))
	case "graduated":
		p.Graduated = drawTiers(t)
	case "volume":
		p.Volume = drawTiers(t)
	case "block":
		p.Block = &calc.BlockPrice{Size: figure(t, 50, 1).Add(num("0.5")), Price: figure(t, 90, 2)}
	case "shift":
		p.Shift = []decimal.Decimal{num("1.5"), num("2")}
	case "minimumVolume":
		p.MinimumVolume = &calc.MinimumVolume{
			Minimum: figure(t, 300, 0), Rate: figure(t, 2, 3), UnderRate: new(figure(t, 2, 3)), OverRate: new(figure(t, 2, 3)),
			Clawback: new(oneOf[calc.Clawback](t, "ABC", "ABH", "AUC", "AUH", "OBC", "OBH", "OUC", "OUH")),
		}
	}
	return p
}

var unitPrices = []string{"perUnit", "graduated", "volume", "block"}

// drawQuote draws whole periods of real readings that end in a return.
func drawQuote(t *rapid.T, mode calc.MeterBillingMode, kinds ...string) calc.MeterQuoteInput {
	q := calc.MeterQuoteInput{
		Plan:     calc.MeterPlan{Mode: mode, Price: drawPrice(t, kinds...), RefundAtReturn: true},
		Currency: oneOf(t, "USD", "JPY", "KWD"), MeterOut: figure(t, 1000, 1), Precision: oneOf(t, 0, 1, 4),
	}
	if !slices.Contains(kinds, "minimumVolume") {
		q.Plan.Included = figure(t, 200, 0).Add(num("31"))
		if sometimes(t) {
			q.Plan.MinimumCharge = new(figure(t, 100, 2))
		}
	}
	count := q.MeterOut
	for range rapid.IntRange(1, 7).Draw(t, "periods") {
		count = count.Add(figure(t, 400, 1))
		q.Periods = append(q.Periods, calc.QuotePeriodInput{MeterIn: count, Share: calc.Whole, Rent: new(num("1000")), LeaveOpen: !sometimes(t)})
	}
	q.Periods[len(q.Periods)-1].IsReturn = true
	return q
}

// estimate turns some closing readings before the last into guesses, high or low.
func estimate(t *rapid.T, q calc.MeterQuoteInput, allowed func(period int) bool) calc.MeterQuoteInput {
	q.Periods = slices.Clone(q.Periods)
	proved := q.MeterOut
	for i := range len(q.Periods) - 1 {
		if p := &q.Periods[i]; allowed(i) && rapid.Bool().Draw(t, "estimated") {
			p.Estimated, p.MeterIn = true, proved.Add(figure(t, 900, 1))
		} else {
			proved = p.MeterIn
		}
	}
	return q
}

// drawAnything draws a valid quote with every feature that a period can have.
func drawAnything(t *rapid.T) calc.MeterQuoteInput {
	mode, kinds := oneOf(t, calc.Standard, calc.Enhanced), append([]string{"shift"}, unitPrices...)
	if mode == calc.Enhanced && rapid.Bool().Draw(t, "minimum volumes") {
		kinds[0] = "minimumVolume"
	}
	q := drawQuote(t, mode, kinds...)
	q.Plan.RefundAtReturn = !sometimes(t)
	prices, price := make([]calc.MeterPrice, len(q.Periods)), q.Plan.Price
	for i := range q.Periods {
		p := &q.Periods[i]
		if sometimes(t) {
			price = drawPrice(t, kinds...)
			p.Price = new(price)
		}
		if prices[i] = price; price.TakesCredits() && sometimes(t) {
			p.ServiceCredits = figure(t, 200, 0)
		}
		if sometimes(t) {
			p.ReadingCredit = figure(t, 60, 0)
		}
		if sometimes(t) {
			p.Share = calc.Share{Numerator: rapid.IntRange(1, 62).Draw(t, "days"), Denominator: oneOf(t, 28, 30, 31)}
		}
	}
	return estimate(t, q, func(i int) bool { return prices[i].MinimumVolume == nil })
}

func quote(t *rapid.T, q calc.MeterQuoteInput) (results []*calc.MeterCalculation, total decimal.Decimal) {
	text, _ := json.Marshal(q)
	t.Logf("%s", text)
	results, err := calc.QuoteMeter(q)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		total = total.Add(r.Net.Decimal())
	}
	return results, total
}

func TestEveryCalculationAddsUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := drawAnything(t)
		currency, _ := calc.CurrencyOf(q.Currency)
		results, _ := quote(t, q)
		var estimated decimal.Decimal
		for i, r := range results {
			if r.Estimated {
				estimated = estimated.Add(r.Net.Decimal())
			}
			// With refunds off, only what estimates billed may come back.
			mostBack := decimal.Zero
			if q.Periods[i].IsReturn {
				mostBack = estimated
			}
			refundsAll := q.Periods[i].IsReturn && (q.Plan.Mode == calc.Enhanced || q.Plan.RefundAtReturn)
			var sum decimal.Decimal
			var held, clawedBack bool
			for _, l := range r.Lines {
				sum, held, clawedBack = sum.Add(l.Amount.Decimal()), held || l.Kind == calc.LineNoCredit, clawedBack || l.Kind == calc.LineClawback
				if l.Description == "" || l.Amount.String() != l.Amount.Decimal().StringFixed(currency.Digits) {
					t.Fatalf("period %d has the line %q, %s", i, l.Description, l.Amount)
				}
				if l.Quantity != nil && !l.Quantity.Mul(*l.Rate).Round(currency.Digits).Equal(l.Amount.Decimal()) {
					t.Fatalf("period %d: %s × %s is not %s", i, l.Quantity, l.Rate, l.Amount)
				}
			}
			net, owed := r.Net.Decimal(), r.Charge.Decimal().Sub(r.Credit.Decimal()).Sub(r.PreviouslyInvoiced.Decimal())
			switch last := r.Steps[len(r.Steps)-1]; {
			case !sum.Equal(net):
				t.Fatalf("period %d: the lines add up to %s, not %s", i, sum, net)
			case held && (net.Sign() > 0 || !owed.LessThan(net)), !held && !net.Equal(owed):
				t.Fatalf("period %d bills %s of %s", i, net, owed)
			case net.Neg().GreaterThan(mostBack) && !clawedBack && !refundsAll:
				t.Fatalf("period %d credits %s", i, net)
			case r.Used.Sign() < 0 || r.CreditsCarried.Sign() < 0 || !r.Charged.Equal(decimal.Max(r.Used.Sub(r.Included), decimal.Zero)):
				t.Fatalf("period %d: used %s, included %s, charged %s, credits %s", i, r.Used, r.Included, r.Charged, r.CreditsCarried)
			case last.Kind() != calc.StepNet || string(last.Value()) != r.Net.String():
				t.Fatalf("period %d is explained as %v, not %s", i, last, net)
			}
		}
	})
}

func TestStandardCostsTheSameHoweverItIsCut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cut := drawQuote(t, calc.Standard, unitPrices...)
		whole := cut.Periods[len(cut.Periods)-1]
		whole.Share, whole.Included = calc.Share{Denominator: 30}, new(decimal.Zero)
		for i := range cut.Periods {
			p := &cut.Periods[i]
			p.Share, p.ServiceCredits = calc.Share{Numerator: rapid.IntRange(1, 60).Draw(t, "days"), Denominator: 30}, figure(t, 40, 0)
			// Allowances are rounded period by period, so the whole is given their sum.
			*whole.Included = whole.Included.Add(cut.Plan.Included.Mul(decimal.NewFromInt(int64(p.Share.Numerator))).DivRound(num("30"), int32(cut.Precision)))
			whole.Share.Numerator, whole.ServiceCredits = whole.Share.Numerator+p.Share.Numerator, whole.ServiceCredits.Add(p.ServiceCredits)
		}
		_, inParts := quote(t, estimate(t, cut, func(int) bool { return true }))
		cut.Periods = []calc.QuotePeriodInput{whole}
		if _, atOnce := quote(t, cut); !inParts.Equal(atOnce) {
			t.Fatalf("%s in parts, %s at once", inParts, atOnce)
		}
	})
}

// Tiers are left out: pricing periods together moves their bounds, which may favour either side.
func TestAnEstimateNeverCostsTheCustomer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := drawQuote(t, calc.Enhanced, "perUnit", "block")
		q.Currency = "KWD"
		if q.Plan.Price.PerUnit != nil {
			q.Plan.Price.PerUnit = new(q.Plan.Price.PerUnit.Round(2)) // no line needs rounding
		}
		_, read := quote(t, q)
		if _, guessed := quote(t, estimate(t, q, func(int) bool { return true })); guessed.GreaterThan(read) {
			t.Fatalf("%s with estimates, %s without", guessed, read)
		}
	})
}

func TestTheSizeOfAnEstimateDoesNotMatterInTheEnd(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := drawQuote(t, calc.Enhanced, unitPrices...)
		for i := range q.Periods {
			q.Periods[i].Estimated, q.Periods[i].ServiceCredits = i < len(q.Periods)-1, figure(t, 40, 0)
		}
		_, exact := quote(t, q)
		if _, wild := quote(t, estimateAll(t, q)); !wild.Equal(exact) {
			t.Fatalf("%s with wild estimates, %s with exact ones", wild, exact)
		}
	})
}

func estimateAll(t *rapid.T, q calc.MeterQuoteInput) calc.MeterQuoteInput {
	q.Periods = slices.Clone(q.Periods)
	for i := range len(q.Periods) - 1 {
		q.Periods[i].Estimated, q.Periods[i].MeterIn = true, q.MeterOut.Add(figure(t, 3000, 1))
	}
	return q
}

func TestEstimatesAtAnyPricesAreAllGivenBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := estimateAll(t, drawQuote(t, oneOf(t, calc.Standard, calc.Enhanced), "perUnit", "block"))
		q.Plan.MinimumCharge, q.Periods[len(q.Periods)-1].MeterIn = nil, q.MeterOut
		var granted decimal.Decimal
		for i := range q.Periods {
			if rapid.Bool().Draw(t, "new price") {
				q.Periods[i].Price = new(drawPrice(t, "perUnit", "block"))
			}
			q.Periods[i].ServiceCredits = figure(t, 40, 0)
			granted = granted.Add(q.Periods[i].ServiceCredits)
		}
		results, total := quote(t, q)
		last := results[len(results)-1]
		if allowance := q.Plan.Included.Mul(decimal.NewFromInt(int64(len(results)))); !total.IsZero() || !last.Included.Equal(allowance) {
			t.Fatalf("a meter that never moved cost %s, and has %s of %s included", total, last.Included, allowance)
		}
		if q.Plan.Mode == calc.Standard && !last.CreditsCarried.Equal(granted) {
			t.Fatalf("%s of %s credits are left", last.CreditsCarried, granted)
		}
	})
}

func TestFullClawbackEqualsOneLongPeriod(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := drawQuote(t, calc.Enhanced, "minimumVolume")
		m := q.Plan.Price.MinimumVolume
		q.Currency, m.Clawback = "KWD", new(oneOf[calc.Clawback](t, "ABC", "ABH"))
		m.Rate, *m.UnderRate, *m.OverRate = m.Rate.Round(2), m.UnderRate.Round(2), m.OverRate.Round(2) // no line needs rounding
		results, inParts := quote(t, q)
		whole := q.Periods[len(q.Periods)-1]
		whole.Share.Numerator = len(q.Periods)
		q.Periods = []calc.QuotePeriodInput{whole}
		one, atOnce := quote(t, q)
		if last := results[len(results)-1]; !inParts.Equal(atOnce) || !last.UndersAvailable.Equal(one[0].UndersAvailable) || !last.OversAvailable.Equal(one[0].OversAvailable) {
			t.Fatalf("%s in parts, %s at once", inParts, atOnce)
		}
	})
}

// A stored contract keeps the carry as JSON between periods.
func TestTheCarrySurvivesStorage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := drawAnything(t)
		want, _ := quote(t, q)
		currency, _ := calc.CurrencyOf(q.Currency)
		in, out := calc.MeterInput{Currency: currency, Precision: q.Precision, Plan: q.Plan}, q.MeterOut
		for i, p := range q.Periods {
			if p.Price != nil {
				in.Plan.Price = *p.Price
			}
			in.Period = calc.MeterPeriod{
				Legs: []calc.Leg{{Out: out, In: p.MeterIn, Credit: p.ReadingCredit, Estimated: p.Estimated}}, Share: p.Share,
				ServiceCredits: p.ServiceCredits, Rent: *p.Rent, NewPrice: p.Price != nil, LeaveOpen: p.LeaveOpen, IsReturn: p.IsReturn,
			}
			var stored calc.MeterInput
			text, err := json.Marshal(in)
			if err != nil || json.Unmarshal(text, &stored) != nil {
				t.Fatalf("cannot store %s: %v", text, err)
			}
			got, err := calc.Meter(&stored)
			if err != nil {
				t.Fatal(err)
			}
			lines, _ := json.Marshal(got.Explain().Lines)
			if wanted, _ := json.Marshal(want[i].Lines); string(lines) != string(wanted) || got.Net.String() != want[i].Net.String() {
				t.Fatalf("period %d from storage:\n%s\nwant\n%s", i, lines, wanted)
			}
			in.Carry, out = got.Carry, p.MeterIn
		}
	})
}
