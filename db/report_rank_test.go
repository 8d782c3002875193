package db

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"meterbook/db/internal/sums"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/reportrow"
	"meterbook/internal/testing/dbtest"
)

// The rankings stop early, so they are compared with adding up everything.
func TestRankingsEqualAFullCount(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, target string) {
		d := open(t, target)
		const customers = 900
		random, first := rand.New(rand.NewPCG(5, 5)), calc.Date("2026-01-15")
		type month struct {
			customer       rental.ID
			day            calc.Date
			amount, excess int64
		}
		var months []month
		for n := range 6 {
			s := sums.Set{}
			for customer := rental.ID(1); customer <= customers; customer++ {
				// Few values, so that there are ties; fractions and credits, so that bounds are loose.
				m := month{customer, first.AddMonths(n), 100 * (random.Int64N(9) - 2), 2500 * (random.Int64N(13) - 6)}
				months = append(months, m)
				s.AddInvoiceLine(customer, m.day, &rental.InvoiceLine{Category: calc.RevenueBase, Amount: calc.Amount(m.amount)})
				used := 100_000 + m.excess
				s.AddMeterCharge(customer, time.UTC, &rental.ContractMeter{Kind: rental.Hours}, &rental.Charge{
					PeriodEnd: rental.TimeOf(m.day.Start(time.UTC)) + 1, UsedWhole: used / 10_000, UsedFraction: used % 10_000, IncludedWhole: 10,
				}, 1)
			}
			s.AddBounds()
			if err := d.Write(t.Context(), func(tx *Tx) error { return s.Write(tx.sql) }); err != nil {
				t.Fatal(err)
			}
		}
		for _, from := range []calc.Date{first, first.AddMonths(5)} {
			scope := ReportScope{ReportFilter: reportrow.ReportFilter{From: &from, To: new(first.AddMonths(5))}}
			for name, c := range map[string]struct {
				score func(month) int64
				rank  func(*Tx) ([]rental.ID, error)
			}{
				"revenue": {func(m month) int64 { return m.amount }, func(tx *Tx) ([]rental.ID, error) { return tx.TopCustomers(scope, 25) }},
				"over": {func(m month) int64 { return m.excess }, func(tx *Tx) ([]rental.ID, error) {
					return tx.FurthestFromAllowance(scope, rental.Hours, reportrow.OverAllowance, 25)
				}},
				"under": {func(m month) int64 { return -m.excess }, func(tx *Tx) ([]rental.ID, error) {
					return tx.FurthestFromAllowance(scope, rental.Hours, reportrow.UnderAllowance, 25)
				}},
			} {
				scores := map[rental.ID]int64{}
				for _, m := range months {
					if m.day >= from {
						scores[m.customer] += c.score(m)
					}
				}
				want := slices.SortedFunc(maps.Keys(scores), func(a, b rental.ID) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a, b)) })[:25]
				if err := d.Read(t.Context(), func(tx *Tx) error {
					got, err := c.rank(tx)
					if !slices.Equal(got, want) {
						t.Errorf("%s from %s: got %v, want %v", name, from, got, want)
					}
					return err
				}); err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
