package db_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// awkwardRefunds gives the dump's contracts that hold a deposit a refund of 1.00 beyond their payments, or of 1.00 within them,
// at 23:30 on the company's clock. It ends some of them too. Then it keeps the balances as format 7 counted them.
const awkwardRefunds = `
INSERT INTO payments SELECT 900000 + id, id, NULL, 'REFUND', 100 + CASE WHEN id % 2 = 0 THEN paid ELSE 0 END, 'Cash', 'late', 1750048200, 'sample'
FROM contracts WHERE deposits > 0;
INSERT INTO payments SELECT 800000 + id, id, NULL, 'DEPOSIT', 5000, 'Cash', '', ended_at, 'sample' FROM contracts WHERE status = 'ENDED' AND id % 20 = 0;
UPDATE contracts SET paid = paid - (SELECT amount FROM payments WHERE id = 900000 + contracts.id) WHERE deposits > 0;
UPDATE contracts SET deposits = deposits + 5000 WHERE status = 'ENDED' AND id % 20 = 0;
UPDATE counters SET last_row = 2000000;
CREATE TABLE balances_before AS SELECT id, held, invoiced - paid - deposits + held AS due FROM (
    SELECT *, CASE WHEN status IN ('ENDED', 'CANCELLED') OR deposits + paid < 0 THEN 0 WHEN paid < 0 THEN deposits + paid ELSE deposits END AS held
    FROM contracts) AS c;`

func TestFormat7KeepsEveryBalance(t *testing.T) {
	dbtest.Long(t)
	dbtest.Each(t, func(t *testing.T, target string) {
		if err := db.Load(t.Context(), target, string(must(os.ReadFile("testdata/formats/00007.sql")))+awkwardRefunds); err != nil {
			t.Fatal(err)
		}
		api := apitest.Start(t, target)
		var got []string
		for _, c := range api.Do(`{ contracts(first: 500) { nodes { id depositHeld balanceDue } } }`).List("contracts.nodes") {
			got = append(got, fmt.Sprint(c.Str("id"), " ", cents(c.Str("depositHeld")), " ", cents(c.Str("balanceDue"))))
		}
		var want []string
		for _, row := range must(api.DB.Literals(t.Context(), "balances_before")) {
			want = append(want, bare.Replace(row))
		}
		slices.Sort(got)
		slices.Sort(want)
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("contracts hold and owe\n%v\nwant\n%v", got, want)
		}
		api.Do(`{ receipts(filter: {text: "late"}) { nodes { day } } }`).Want("receipts.nodes.0.day", "2025-06-15")
		today := api.Do(`{ ageing { total { over90 credit total } } balancesByAge { total { over90 credit total } } }`)
		today.Want("ageing.total", today.Str("balancesByAge.total"))
		api.Verify()
	})
}

// bare takes the SQL out of a row of literals.
var bare = strings.NewReplacer("(", "", ")", "", ",", "", "'", "")

func cents(amount string) string { return decimal.RequireFromString(amount).Shift(2).String() }
