package report_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/testing/apitest"
)

func (b *business) differences() (differences []string) {
	b.t.Helper()
	if err := b.DB.Read(b.Context(), func(tx *db.Tx) (err error) {
		differences, err = tx.CheckProjections()
		return err
	}); err != nil {
		b.t.Fatal(err)
	}
	return differences
}

func (b *business) write(fn func(*db.Tx) error) {
	b.t.Helper()
	if err := b.DB.Write(b.Context(), fn); err != nil {
		b.t.Fatal(err)
	}
}

func TestDamagedSumsAreFoundAndRebuilt(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := trade(t, api)
		for table, damage := range map[string]string{
			"revenue_days":          `UPDATE revenue_days SET tax = tax + 1 WHERE day = '2026-02-20'`,
			"customer_revenue_days": `DELETE FROM customer_revenue_days WHERE day = '2026-03-03'`,
			"usage_days":            `UPDATE usage_days SET used_fraction = 0`,
			"customer_usage_days":   `UPDATE customer_usage_days SET class_id = class_id + 50`,
			"open_days":             `INSERT INTO open_days VALUES ('2020-01-01', 1)`,
			"open_items":            `INSERT INTO open_items VALUES (999, 999, 999, '2020-01-01', 1)`,
			"customer_balances":     `UPDATE customer_balances SET owed = owed + 1`,
			"customer_bounds":       `UPDATE customer_bounds SET high_bound = 1 WHERE class_id > 0`,
		} {
			b.write(func(tx *db.Tx) error {
				return tx.Script(damage)
			})
			if found := b.differences(); len(found) == 0 || !strings.HasPrefix(found[0], table+".") {
				t.Errorf("after %s the check found %q", damage, found)
			}
			b.write((*db.Tx).RebuildProjections)
			b.sumsAreSound()
		}
		b.tieRevenue(b.invoiceLines(), vars{}, "DAY", "CUSTOMER")
		b.tieBalances()
	})
}

func TestBalancesFollowEveryMoveOfMoney(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := setUp(t, api)
		want := func(buckets ...string) {
			t.Helper()
			got := b.Do(`{ balancesByAge { total { current days1To30 days31To60 days61To90 over90 credit } } }`).Get("balancesByAge.total")
			for name, amount := range got.Value.(map[string]any) {
				if amount == "0.00" {
					delete(got.Value.(map[string]any), name)
				}
			}
			if got.Want(buckets...); len(got.Value.(map[string]any)) != len(buckets)/2 {
				t.Errorf("got %s, want only %v", got, buckets)
			}
			b.sumsAreSound()
		}
		b.open("R1", "A", `details: {taxCode: ""}, lines: [{unitNumber: "EX-1"}]`, `deposit: {amount: "500"}`)
		want()
		b.pay("R1", `amount: "1000"`)
		want("credit", "-1000.00")

		b.at("2026-01-29T00:00")
		b.read("EX-1", "10")
		b.bill("R1") // 3,000.00, due on 28 February
		for day, bucket := range map[string]string{
			"02-28": "current", "03-01": "days1To30", "03-30": "days1To30", "03-31": "days31To60",
			"04-29": "days31To60", "04-30": "days61To90", "05-29": "days61To90", "05-30": "over90",
		} {
			b.at("2026-" + day + "T23:00")
			want(bucket, "2000.00")
		}

		b.at("2026-03-01T00:00")
		returned := b.do("rentalReturn", "return { invoice { id } }", `inAt: "2026-02-10T00:00:00-07:00", lines: [{unitNumber: "EX-1", meterIn: "20"}]`).Str("return.invoice.id")
		want("days1To30", "1500.00", "current", "3000.00")
		b.do("invoiceReverse", "", `invoiceId: %q, undoReturn: true`, returned)
		want("days1To30", "2000.00")
		returned = b.do("rentalReturn", "return { invoice { id } }", `inAt: "2026-02-10T00:00:00-07:00", lines: [{unitNumber: "EX-1", meterIn: "20"}]`).Str("return.invoice.id")
		b.pay("R1", fmt.Sprintf(`amount: "3000", invoiceId: %q`, returned))
		want("days1To30", "1500.00")
		b.pay("R1", `amount: "1600"`)
		want("credit", "-100.00")
		b.pay("R1", `amount: "100", kind: REFUND`)
		want()
		b.Do(`{ balancesByAge { nodes { balance { total } } } }`).Want("balancesByAge.nodes", "[]")
	})
}
