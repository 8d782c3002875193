package journal_test

import (
	"encoding/csv"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

// The invoice is 1,281.00, and the credit of a tenth of it 128.10.
var januaryBalances = map[string]string{
	"Assets:Receivable": "677.90", "Assets:Takings:Card": "400.00", "Assets:Takings:Cash": "50.00", "Assets:Takings:Check": "400.00",
	"Expenses:Bad debts": "25.00", "Income:Base charges": "-1000.00", "Income:Credits": "100.00", "Supplies, toner:)": "-180.00",
	"Liabilities:Deposits held": "-400.00", "Liabilities:Tax:TX:County": "-5.40", "Liabilities:Tax:TX:State": "-67.50",
}

func TestEveryFactIsADoubleEntry(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := january(t, api)
		if got := b.trialBalance(); !maps.Equal(got, januaryBalances) {
			t.Errorf("the trial balance is %v", got)
		}

		var kinds []string
		for after, more := "null", true; more; {
			page := b.Do(`{ journal(first: 2, after: ` + after + `) { nodes { kind } pageInfo { endCursor hasNextPage } } }`).Get("journal")
			for _, kind := range page.List("nodes.*.kind") {
				kinds = append(kinds, kind.String())
			}
			after, more = `"`+page.Str("pageInfo.endCursor")+`"`, page.Str("pageInfo.hasNextPage") == "true"
		}
		want := strings.Fields("INVOICE DEPOSIT PAYMENT PAYMENT CREDIT_NOTE VOID PAYMENT MOVE MOVE REFUND WRITE_OFF")
		if !slices.Equal(kinds, want) {
			t.Errorf("the entries are %v", kinds)
		}

		for path, row := range map[string]string{
			"csv?to=2026-01-01":                      "2026-01-01,INV-000001,INVOICE,Assets:Receivable,1281.00,,USD,CU-000001,'=Alder; Paving: North | Yard,C-000001,Invoice\r\n",
			"csv?interval=day&from=2026-01-10":       "2026-01-10,MB-2026-01-10,DAY,Assets:Takings:Check,700.00,,USD,",
			"csv?layout=quickbooks":                  "CN-000002,01/12/2026,Assets:Receivable,,128.10,\"Credit note, contract C-000001\",'=Alder; Paving: North | Yard\r\n",
			"csv?layout=quickbooks&dateOrder=DMY":    "CN-000002,12/01/2026,Income:Credits,100.00,,\"Credit note, contract C-000001\",\r\n",
			"csv?layout=xero&interval=DAY":           "MB-2026-01-20,20 Jan 2026,\"Meterbook, all of the day\",Assets:Receivable,Tax Exempt,-25.00,,,,\r\n",
			"csv?layout=xero&to=2025-12-31":          "*Narration,*Date,Description,*AccountCode,*TaxRate,*Amount,",
			"xlsx?layout=quickbooks&from=2026-01-01": "xl/worksheets/sheet1.xml",
		} {
			if file := b.file("/reports/journal." + path); !strings.Contains(file, row) {
				t.Errorf("%s has no %q:\n%.3000s", path, row, file)
			}
		}
		for _, query := range []string{"csv?from=2026-02-01&to=2026-01-01", "ledger?layout=xero", "csv?interval=WEEK", "csv?dateOrder=DMY"} {
			if got := b.Get("/reports/journal." + query); got.Status != http.StatusBadRequest {
				t.Errorf("%s gave %d", query, got.Status)
			}
		}
		api.Verify()
	})
}

func (b *business) script(sql string) {
	b.t.Helper()
	if err := b.DB.Write(b.t.Context(), func(tx *db.Tx) error { return tx.Script(sql) }); err != nil {
		b.t.Fatal(err)
	}
}

// requireHledger names the environment variable that makes a missing hledger a failure.
const requireHledger = "METERBOOK_TEST_REQUIRE_HLEDGER"

func TestHledgerFindsTheSameTrialBalance(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("hledger"); err != nil && os.Getenv(requireHledger) == "" {
		t.Skip("hledger is not installed")
	}
	b := january(t, apitest.Start(t, dbtest.SQLite(t)))
	// The API takes no line break in a name, but the export must not count on that.
	b.script("UPDATE customers SET name = 'Birch; Homes: South\n    Assets:Stolen  1000.00 USD' WHERE id = " + b.other)
	for _, path := range []string{"/reports/journal.ledger", "/reports/journal.ledger?interval=DAY"} {
		hledger := exec.CommandContext(t.Context(), "hledger", "--file=-", "balance", "--flat", "--no-total", "--output-format=csv")
		hledger.Stdin = strings.NewReader(b.file(path))
		said, err := hledger.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, said)
		}
		rows, err := csv.NewReader(strings.NewReader(string(said))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		got := map[string]string{}
		for _, row := range rows[1:] {
			got[row[0]] = strings.TrimSuffix(row[1], " USD")
		}
		if !maps.Equal(got, januaryBalances) {
			t.Errorf("hledger makes %v of\n%s", got, b.file(path))
		}
	}
}

func (b *business) januaryFiles() (files []string) {
	for _, kind := range []string{"ledger?", "csv?", "xlsx?", "csv?layout=quickbooks&", "csv?layout=xero&interval=DAY&"} {
		files = append(files, b.file("/reports/journal."+kind+"from=2026-01-01&to=2026-01-31"))
	}
	return files
}

func TestAClosedMonthExportsTheSameForEver(t *testing.T) {
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		b := january(t, api)
		const setAccount = `accounts: [{purpose: %s, account: %q}]`
		b.do("chartOfAccountsUpdate", "", setAccount, `PAYMENT_METHOD, key: "CHEQUE"`, "Assets:Bank")
		b.refused("INVALID_INPUT", "chartOfAccountsUpdate", setAccount, "BAD_DEBTS", "Assets:Receivable")
		b.refused("INVALID_INPUT", "chartOfAccountsUpdate", setAccount, "BAD_DEBTS", "Bad; debts").Want("field", "accounts.0.account")
		b.refused("INVALID_INPUT", "chartOfAccountsUpdate", setAccount, `SALES, key: "TONER"`, "4000").Want("field", "accounts.0.key")
		b.refused("INVALID_INPUT", "journalClose", `through: "2026-01-20"`)

		b.SetTime("2026-02-01T06:30:00Z") // half past midnight in Chicago
		handedOver := b.januaryFiles()
		b.do("journalClose", "company { closedThrough }", `through: "2026-01-31"`).Want("company.closedThrough", "2026-01-31")
		b.refused("WRONG_STATUS", "journalClose", `through: "2026-01-15"`)

		const late = `amount: "10", paidAt: "2026-02-01T05:59:59Z"`
		b.refused("WRONG_STATUS", "receiptRecord", `customerId: %s, `+late, b.customer).Want("field", "paidAt")
		b.refused("WRONG_STATUS", "paymentRecord", `contractId: %s, kind: DEPOSIT, `+late, b.contract).Want("field", "paidAt")
		b.refused("WRONG_STATUS", "cashCountRecord", `day: "2026-01-31", counted: "5"`).Want("field", "day")
		b.do("customerUpdate", "", `customerId: %s, name: "Renamed", number: "NEW-1"`, b.customer)
		b.do("chartOfAccountsUpdate", "", `xeroTaxRate: "None", `+setAccount, "RECEIVABLE", "1200")
		b.do("chartOfAccountsUpdate", "", setAccount, `PAYMENT_METHOD, key: "Check"`, "")
		// In this zone it is 31 January again.
		b.do("companyUpdate", "", `timeZone: "America/Los_Angeles", locale: "en-GB", invoicePrefix: "X-"`)
		b.do("receiptVoid", "", `receiptId: %s, reason: "Bounced"`, b.check)
		b.do("contractTerminate", "return { invoice { issuedOn } }", `contractId: %s, inAt: "2026-01-16T06:00:00Z"`, b.contract).
			Want("return.invoice.issuedOn", "2026-02-01")
		for i, file := range b.januaryFiles() {
			if file != handedOver[i] {
				t.Errorf("file %d was\n%.3000s\nand is\n%.3000s", i, handedOver[i], file)
			}
		}
		b.Do(`{ journal(from: "2026-02-01") { nodes { kind customerName lines { account } } } }`).Get("journal").Want(
			"nodes.*.kind", `["CREDIT_NOTE","VOID","DEPOSIT_APPLIED"]`, "nodes.1.customerName", "Renamed",
			"nodes.1.lines.*.account", `["Assets:Takings:Check","1200"]`)
		api.Verify()

		const reopen = `through: %q, reason: "A cheque was missed"`
		api.As(access.RoleBilling).Refused("FORBIDDEN", operation("journalReopen", "", reopen, "2026-01-31"))
		b.refused("NOT_LATEST", "journalReopen", reopen, "2025-12-31")
		b.do("journalReopen", "company { closedThrough }", reopen, "2026-01-31").Want("company.closedThrough", "null")
		b.receive(late)
		if file := b.januaryFiles()[0]; !strings.Contains(file, "Renamed") || strings.Contains(file, "Assets:Receivable") {
			t.Errorf("reopened, January is\n%s", file)
		}
	})
}

func TestVerifyFindsWhatWouldChangeTheJournal(t *testing.T) {
	t.Parallel()
	b := january(t, apitest.Start(t, dbtest.SQLite(t)))
	b.on("02-02")
	b.do("journalClose", "", `through: "2026-01-31"`)
	b.script(`UPDATE adjustments SET day = '2026-02-01'; UPDATE adjustments SET customer_id = ` + b.other)
	report, err := b.Service.Verify(b.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"had 11 records, and now have 10", "differs from the journal's receivable by 25.00"} {
		if said := fmt.Sprint(report.Findings); !strings.Contains(said, want) {
			t.Errorf("no %q in %s", want, said)
		}
	}
}
