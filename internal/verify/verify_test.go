package verify_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/demo"
	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
	"meterbook/internal/verify"
)

// Rows of the sample business for the alterations to aim at.
const (
	meterCharge = `(SELECT min(id) FROM charges WHERE kind = 'METER' AND amount > 0 AND reversed_at IS NULL AND previous_id IS NOT NULL)`
	rentCharge  = `(SELECT min(id) FROM charges WHERE kind = 'RENT')`
	excavator   = `(SELECT id FROM equipment WHERE unit_number = 'EX-1001')`
	hours       = `(SELECT id FROM meters WHERE equipment_id = ` + excavator + `)`
	hoursCharge = `(SELECT id FROM charges WHERE kind = 'METER' AND equipment_id = ` + excavator + `)`
	invoice     = `(SELECT invoice_id FROM charges WHERE id = ` + hoursCharge + `)`
	contract    = `(SELECT contract_id FROM placements WHERE equipment_id = ` + excavator + `)`
	creditNote  = `(SELECT min(id) FROM invoices WHERE reason = 'REVERSAL')`
)

var alterations = []struct {
	name, sql string
	kind      rental.FindingKind
	says      string
}{
	{"invoice total", `UPDATE invoices SET total = total + 1 WHERE id = ` + invoice, rental.Damage, "its total is 5247.66, but its lines come to 5247.65"},
	{"invoice subtotal", `UPDATE invoices SET subtotal = subtotal - 1 WHERE id = ` + invoice, rental.Damage, "its subtotal is 4847.70"},
	{"invoice tax", `UPDATE invoices SET tax = 0 WHERE id = ` + invoice, rental.Damage, "its tax is 0.00, but its lines come to 399.94"},
	{"invoice number", `UPDATE invoices SET number = 'INV-9' WHERE id = 7`, rental.Damage, "INVOICE INV-000007"},
	{"line amount", `UPDATE invoice_lines SET amount = amount + 1 WHERE charge_id = ` + hoursCharge, rental.Damage, "differ from that charge's calculation"},
	{"line rate", `UPDATE invoice_lines SET rate = '34.10' WHERE charge_id = ` + hoursCharge, rental.Damage, "differ from that charge's calculation"},
	{"line quantity", `UPDATE invoice_lines SET quantity = '20' WHERE charge_id = ` + hoursCharge, rental.Damage, "differ from that charge's calculation"},
	{"line deleted", `DELETE FROM invoice_lines WHERE charge_id = ` + hoursCharge, rental.Damage, "it has lines for 1 charges, but 2"},
	{"a cent of tax moved between lines", `UPDATE invoice_lines SET tax = tax + 3 - 2 * position WHERE invoice_id = ` + invoice, rental.Damage, "but its share is 346.50"},
	{"tax rate", `UPDATE invoice_lines SET tax_percent = '8' WHERE invoice_id = ` + invoice, rental.Damage, "is taxed at 8%, but the rate was 8.25%"},
	{"credit note's tax", `UPDATE invoice_lines SET tax = tax - 1 WHERE invoice_id = ` + creditNote, rental.Damage, "do not mirror"},
	{"credit note's amount", `UPDATE invoice_lines SET amount = amount + 1 WHERE invoice_id = ` + creditNote, rental.Damage, "do not mirror"},
	{"charge amount", `UPDATE charges SET amount = amount + 1 WHERE id = ` + rentCharge, rental.Damage, "but its explanation adds up to"},
	{"charge usage", `UPDATE charges SET used_whole = 196 WHERE id = ` + hoursCharge, rental.Damage, "give 195 used and 176 included, but it records 196"},
	{"charge inputs", `UPDATE charges SET inputs = replace(inputs, '34.09', '35') WHERE id = ` + hoursCharge, rental.Damage, "prices its inputs at 665.00"},
	{"explanation's figure", `UPDATE charges SET result = replace(result, '"charged":"19"', '"charged":"18"') WHERE id = ` + hoursCharge, rental.Damage, "do not follow from its inputs"},
	{"explanation's step", `UPDATE charges SET result = replace(result, '"1395"]', '"1396"]') WHERE id = ` + hoursCharge, rental.Damage, "do not follow from its inputs"},
	{"one amount everywhere", `UPDATE charges SET amount = 64770, result = replace(result, '647.71', '647.70') WHERE id = ` + hoursCharge +
		`; UPDATE invoice_lines SET amount = 64770 WHERE charge_id = ` + hoursCharge +
		`; UPDATE invoices SET subtotal = subtotal - 1, total = total - 1 WHERE id = ` + invoice +
		`; UPDATE contracts SET invoiced = invoiced - 1 WHERE id = ` + contract, rental.Damage, "charged 647.70, but version 2 prices its inputs at 647.71"},
	{"other rules", `UPDATE charges SET rules_version = 0, inputs = replace(inputs, '34.09', '35') WHERE id = ` + hoursCharge, rental.OtherRules, "rules version 0 charged 647.71"},
	{"unreadable inputs", `UPDATE charges SET inputs = '{' WHERE id = ` + hoursCharge, rental.Damage, "its records cannot be read"},
	{"empty inputs", `UPDATE charges SET inputs = '{}' WHERE id = ` + hoursCharge, rental.Damage, "do not fit together"},
	{"charge deleted", `DELETE FROM charges WHERE id = ` + meterCharge, rental.Damage, "but the one before it is"},
	{"period moved", `UPDATE charges SET period_start = period_start - 86400 WHERE id = ` + meterCharge, rental.Damage, "it goes on from"},
	{"reversal forgotten", `UPDATE charges SET credit_note_id = NULL WHERE credit_note_id = ` + creditNote, rental.Damage, "must have a credit note"},
	{"total to date", `UPDATE contract_meters SET carried = replace(carried, '647.71', '600.00') WHERE contract_id = ` + contract, rental.Damage, "are not those that charge"},
	{"rent to date", `UPDATE contract_lines SET rent_priors = '[]' WHERE contract_id = ` + contract, rental.Damage, "rent already invoiced"},
	{"billed-to reading", `UPDATE meter_spans SET billed_reading = first_reading, unbilled_since = starts_at WHERE contract_id = ` + contract, rental.Damage, "its charges stop at reading"},
	{"billed reading", `UPDATE readings SET value = '1390' WHERE value = '1395' AND meter_id = ` + hours, rental.Damage, "but the readings say 1200 to 1390"},
	{"reading credit", `UPDATE readings SET credit = '2' WHERE value = '1292' AND meter_id = ` + hours, rental.Damage, "(195, less 2)"},
	{"reading between", `UPDATE readings SET value = '1400' WHERE value = '1292' AND meter_id = ` + hours, rental.Damage, "does not follow from the count before it, 1400"},
	{"meter count", `UPDATE meters SET current_count = '1' WHERE id = ` + hours, rental.Damage, "its count is 1, but its readings end at 1395"},
	{"meter LTD", `UPDATE meters SET ltd = '1394' WHERE id = ` + hours, rental.Damage, "usage is 1394, but its readings give 1395"},
	{"contract invoiced", `UPDATE contracts SET invoiced = 0 WHERE id = ` + contract, rental.Damage, "its invoices come to 5247.65, but it records 0.00"},
	{"contract paid", `UPDATE contracts SET paid = paid + 1 WHERE id = ` + contract, rental.Damage, "its payments come to 5247.65"},
	{"deposit", `UPDATE payments SET amount = 1 WHERE kind = 'DEPOSIT' AND contract_id = ` + contract, rental.Damage, "its deposits come to 0.01, but it records 1000.00"},
	{"payment deleted", `DELETE FROM payments WHERE kind = 'PAYMENT' AND contract_id = ` + contract, rental.Damage, "its payments come to 0.00"},
	{"contract hidden", `UPDATE contracts SET master_id = id WHERE id = ` + contract, rental.Damage, "contracts: 1 of them"},
	{"invoice deleted", `DELETE FROM payments WHERE invoice_id = 7; DELETE FROM invoice_lines WHERE invoice_id = 7; DELETE FROM invoices WHERE id = 7`,
		rental.Damage, "there is a gap between 6 and 8"},
	{"number skipped", `UPDATE counters SET last_invoice = last_invoice + 1`, rental.Damage, "the last one given out"},
	{"next bill date", `UPDATE contracts SET next_bill_on = NULL WHERE id = ` + contract, rental.StaleProjection, "the next bill date is stored as none"},
	{"unbilled overage", `UPDATE contract_meters SET unbilled = 5 WHERE contract_id = ` + contract, rental.StaleProjection, "stored as 0.05, but the records give 0.00"},
	{"revenue", `UPDATE revenue_days SET rent = rent + 1`, rental.StaleProjection, "revenue_days.rent"},
}

func TestEveryAlterationIsCaught(t *testing.T) {
	dbtest.Long(t)
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-06-15T15:00:00Z")
		if err := demo.Business(api.Context(), api.Service); err != nil {
			t.Fatal(err)
		}
		if sound := api.Verify(); sound.Invoices < 200 || sound.Meters < 30 {
			t.Fatalf("checked too little: %+v", sound)
		}
		for _, a := range alterations {
			report := afterAltering(t, api, a.sql)
			if !slices.ContainsFunc(report.Findings, func(f rental.Finding) bool { return f.Kind == a.kind && strings.Contains(f.String(), a.says) }) {
				t.Errorf("%s: no %s that says %q among %v", a.name, a.kind, a.says, report.Findings)
			}
			if a.kind != rental.Damage && report.Damage > 0 {
				t.Errorf("%s: taken for damage: %v", a.name, report.Findings)
			}
		}
		if reworded := afterAltering(t, api, `UPDATE charges SET rules_version = 0, result = replace(result, 'Meter out', 'Start')`); reworded.Differences > 0 {
			t.Errorf("older charges with the same figures differ: %v", reworded.Findings[0])
		}
	})
}

// afterAltering verifies inside a transaction that it then rolls back.
func afterAltering(t *testing.T, api *apitest.API, sql string) (report *rental.Verification) {
	t.Helper()
	undo := errors.New("undo")
	if err := api.DB.Write(t.Context(), func(tx *db.Tx) (err error) {
		if err = tx.Script(sql); err == nil {
			report, err = verify.Database(tx, api.Service.Now(), func(int, int) {})
		}
		if err != nil {
			return err
		}
		return undo
	}); !errors.Is(err, undo) {
		t.Fatalf("%s: %v", sql, err)
	}
	return report
}
