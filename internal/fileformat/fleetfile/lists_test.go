package fleetfile_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// sample gives a file of invented rows.
func sample(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// summary writes each record on a line, or its faults, and then the notes.
func summary(content string, mapped ...string) string {
	files := []rental.ImportFile{{Name: "f", Content: []byte(content)}}
	opts := fleetfile.Options{Currency: "USD", Options: tablefile.Options{UsualDateOrder: tablefile.MonthFirst}}
	for _, text := range mapped {
		column, err := fleetfile.ParseColumn(text, files)
		if err != nil {
			return err.Error()
		}
		opts.Mapping = append(opts.Mapping, column)
	}
	fleet, err := fleetfile.Read(files, opts)
	if err != nil {
		return "refused: " + err.Error()
	}
	var lines []string
	add := func(head fleetfile.Head, parts ...any) {
		if len(head.Faults) > 0 {
			parts = []any{"held:", head.Faults[0].Problem.Cause}
		}
		lines = append(lines, strings.TrimSpace(head.Number+" "+fmt.Sprintln(parts...)))
	}
	for _, c := range fleet.Customers {
		in := c.Input
		add(c.Head, fmt.Sprintf("%s|%q|%s|%s|%s|%s|%v", in.Name, in.Address, in.Email, in.Phone, shown(in.Contact), shown(in.PaymentTermsDays), in.TaxExempt))
	}
	for _, u := range fleet.Units {
		parts := []any{u.Input.Serial}
		for _, m := range u.Input.Meters {
			parts = append(parts, shown(m.Name), m.Kind, shown(m.Current))
		}
		add(u.Head, parts...)
	}
	for _, c := range fleet.Contracts {
		parts := []any{c.Input.Kind, "owes", c.Open.MoveIn.Balance}
		for _, l := range c.Lines {
			parts = append(parts, shown(l.Input.UnitNumber), "base", l.Input.BaseCharge)
			for _, m := range l.Meters {
				plan := planOf(m)
				parts = append(parts, shown(m.Input.Name), shown(m.Balances.LastBilledReading), plan.Included, shown(plan.Price.PerUnit))
			}
		}
		add(c.Head, parts...)
	}
	for _, i := range fleet.Invoices {
		add(i.Head, i.Customer, i.Input.IssuedOn, shown(i.Input.DueOn), i.Input.Amount)
	}
	return strings.Join(append(lines, fleet.Notes...), "\n") + "\n"
}

func planOf(m fleetfile.ContractMeter) rental.Plan {
	if m.Input.Plan == nil {
		return rental.Plan{Included: decimal.Zero}
	}
	return *m.Input.Plan
}

func shown[T any](value *T) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprint(*value)
}

func TestABusinessesOwnLists(t *testing.T) {
	const (
		contract = "Contract,Customer,Start Date,Billed Through,Unit,"
		terms    = "\nM,1,2025-01-15,2026-02-14,U,"
		billed   = "M-81 RECURRING owes 0 CP-81 base 95 Black 1000 4000 0.009\n"
	)
	for _, test := range []struct {
		name, file string
		// want are the parts of the summary, with … between them.
		want   string
		mapped []string
	}{
		{name: "price headings", file: sample(t, "move-in-own-price-headings.csv"), want: billed},
		{name: "unit and serial", file: sample(t, "move-in-unit-and-serial.csv"), want: billed},
		{name: "money", file: sample(t, "move-in-money.csv"), want: strings.Replace(billed, "owes 0", "owes -212.4", 1)},
		{name: "meter columns", file: sample(t, "move-in-meter-columns.csv"), want: "CP-83 QX8122 Black USES 120400 Color USES 8310\n"},
		{name: "contracts as equipment", file: sample(t, "move-in-contracts-as-equipment.csv"), want: "refused: …list of contracts…missing: Billed Through."},
		{name: "SUM", file: sample(t, "move-in-customer-sum.csv") + "Total,3 customers\n", want: "ALD …\nSUM Summit…\nTOW …Rows of totals passed over in f: 1"},
		{name: "second sheet", file: sample(t, "move-in-second-sheet.xlsx"), want: "2001 …\nEX-81 ZK4401\n"},
		{name: "address in parts", file: sample(t, "move-in-own-customer-headings.csv"), want: `2002 Example Florist|"9 Invented Lane\nSpringfield, IL 00000"`},
		{name: "terms", file: sample(t, "move-in-net-30.csv") + "5,A,Due on receipt\n6,B,2% 10 Net 60\n7,C,30 days EOM\n8,D,-5\n",
			want: "|30|…|45|…|0|…|60|…7 held: Payment Terms Days…8 held:"},
		{name: "QuickBooks Desktop", file: ",Active Status,Customer,Balance,Company,First Name,Last Name,Main Phone,Main Email,Bill to 1,Bill to 2,Bill to 3,Terms,Sales Tax Code,Account No.\n" +
			",Active,Example Mill,80.00,Example Mill,Pat,Sample,555-0100,a@mill.example; b@mill.example,Example Mill,1 Invented Way,\"Springfield, IL\",Net 15,Non,\n",
			want: `Example Mill Example Mill|"1 Invented Way\nSpringfield, IL"|a@mill.example|555-0100|Pat Sample|15|true…"Balance" in f is NOT moved in`},
		{name: "QuickBooks Online", file: "Example Co\nCustomer Contact List\n\nCustomer,Phone Numbers,Email,Full Name,Billing Address\n" +
			"Example Mill,\"Phone: 555-0100\nMobile: 555-0101\",,Pat Sample,1 Invented Way\nTotal Paving\n\"Monday, March 16, 2026 08:00 AM\"\n",
			want: `|"1 Invented Way"||555-0100, Mobile: 555-0101|Pat Sample|…Total Paving Total Paving|…Passed over line 8`},
		{name: "Xero", file: "*ContactName,AccountNumber,EmailAddress,POAddressLine1,POAddressLine2,POCity,PORegion,POPostalCode,POCountry,DueDateSalesDay,DueDateSalesTerm\n" +
			"Example Mill,7,,1 Invented Way,Unit 2,Leeds,,LS0 0AA,UK,14,DAYSAFTERBILLDATE\nExample Farm,,,,,,,,,20,OFFOLLOWINGMONTH\n",
			want: `7 Example Mill|"1 Invented Way\nUnit 2\nLeeds, LS0 0AA\nUK"|||-|14|…Example Farm held: Payment Terms Days`},
		{name: "customer beside name", file: "Customer,Name\n7,Example Mill", want: "7 Example Mill|"},
		{name: "headings on two rows", file: "Customer,Customer,Billing,\nNumber,Name,Street,City\nA,Example Mill,Invented Way,Leeds", want: `A Example Mill|"Invented Way\nLeeds"`},
		{name: "unknown prices", file: contract + "Base,Flat,Zip,Extra %" + terms + "5,95.00,60601,2", want: `M held: Unknown columns…: "Flat" (95.00), "Extra %" (2).`},
		{name: "mapped prices", file: contract + "Flat,Z1,Z2,Margin" + terms + "95.00,0.01,1000,2", want: "U base 95 Black 1000 0 0.01\n",
			mapped: []string{"Flat=base-charge", "Z1=rate:Black", "f:#8=Last Billed Reading:Black", "margin=ignore"}},
		{name: "a mapping that fits nothing", file: "Number,Name\n1,A", mapped: []string{"Ort=city"}, want: `refused: columns.0.header: No file has a column "Ort"`},
		{name: "a column a meter", file: contract + "Base,B/W Allowance,B/W Rate,B/W Last Billed,Colour CPC,Colour Last Billed" + terms + `"$1,095","4,000",0.009,1000,0.065,70`,
			want: "U base 1095 Black 1000 4000 0.009 Color 70 0 0.065\n"},
		{name: "a monthly price on a quarterly cycle", file: contract + "Frequency,Monthly Base" + terms + "Quarterly,95", want: "M held: Base Charge:"},
		{name: "other money", file: contract + "Base,Balance" + terms + "USD 95,12.50 CR" + strings.Replace(terms, "M", "N", 1) + "€95,\nO,1,2025-01-15,2026-02-14,U,5%,",
			want: "owes -12.5 U base 95\nN held: …not in USD…O held: …percentage"},
		{name: "a contract that is over", file: contract + "Base,Status" + terms + "95,Expired", want: "M held: Status:"},
		{name: "one thing twice", file: contract + "Base,Base" + terms + "1,2", want: `refused: …Both "Base" (column 6) and "Base" (column 7)`},
		{name: "unknown counts", file: "Unit,Serial,Year,Cost,Z1\nA,S,2019,9000,1250", want: `A held: Unknown columns…: "Z1" (1250).`},
		{name: "odd counts", file: "Unit,Serial,B/W Meter\nA,S,１２\nB,T,#REF!", want: "A S Black USES 12\nB held: Current Reading:"},
		{name: "paint and hours", file: "Unit,Serial,Color,Engine Hours\nA,S,Yellow,12.5", want: "A S Hours HOURS 12.5\n"},
		{name: "an odometer with no unit", file: "Unit,Serial,Odometer\nA,S,48211", want: "A held: Odometer:"},
		{name: "QuickBooks ageing", file: "A/R Aging Detail\n\n,Date,Transaction Type,Num,Customer,Due Date,Amount,Open Balance\nCurrent\n" +
			",01/15/2026,Invoice,1001,Total Energy,02/14/2026,\"1,200.00\",700.00\n,01/20/2026,Payment,,Total Energy,01/20/2026,-50.00,-50.00\nTotal for Current,,,,,,1150.00,650.00\n",
			want: "1001 Total Energy 2026-01-15 2026-02-14 700\nTotal Energy 2026-01-20 Total Energy 2026-01-20 2026-01-20 -50\n"},
		{name: "grouped by customer", file: ",Date,Num,Due Date,Open Balance\nExample Mill\n,01/15/2026,7,02/14/2026,5\nTotal for Example Mill,,,,5\nExample Farm\n,01/15/2026,8,,6",
			want: "7 Example Mill 2026-01-15 2026-02-14 5\n8 Example Farm 2026-01-15 - 6\n"},
		{name: "Xero invoices", file: "ContactName,InvoiceNumber,InvoiceDate,DueDate,Total,InvoiceAmountDue,LineAmount,Currency,Status\n" +
			"A,I-1,2026-01-15,2026-02-14,500,400,300,USD,Awaiting Payment\nA,I-1,2026-01-15,2026-02-14,500,400,200,USD,Awaiting Payment\n" +
			"A,I-2,2026-01-15,2026-02-14,9,9,9,USD,Voided\nA,I-3,2026-01-15,2026-02-14,9,9,9,EUR,\n",
			want: "I-1 A 2026-01-15 2026-02-14 400\nI-2 A 2026-01-15 2026-02-14 0\nI-3 held: Currency"},
		{name: "no amount", file: "Invoice,Customer,Date,Open Amount\n1,A,2026-01-15,", want: "1 held: Open Amount: It is blank."},
		{name: "a total that is partly paid", file: "Invoice,Customer,Date,Total,Received\n1,A,2026-01-15,500,100", want: `1 held: …"Received" (100)`},
	} {
		got := summary(test.file, test.mapped...)
		rest := got
		var found bool
		for part := range strings.SplitSeq(test.want, "…") {
			if _, rest, found = strings.Cut(rest, part); !found {
				t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
				break
			}
		}
	}
}
