package scenario

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"meterbook/internal/demo"
	"meterbook/internal/testing/apitest"
)

// An example's later operations take an id from the answer before.
type exampleStep struct {
	want []string
	id   string
}

var examples = map[string][]exampleStep{
	"01-preview-a-return": {{want: []string{"returnPreview.preview.charges.*.amount", `["4200.00","-204.54"]`, "returnPreview.preview.amountDue", "3325.09"}}},
	"02-correct-a-billed-reading": {
		{id: "equipment.currentLine.meters.0.lastBilledReading.id"},
		{want: []string{"readingCorrectPreview.preview.invoices.*.subtotal", `["-647.71","340.90"]`}},
	},
	"03-return-a-machine": {{want: []string{"rentalReturn.return.invoice.total", "4501.53", "rentalReturn.return.payment.amount", "3501.53", "rentalReturn.return.invoice.balanceDue", "0.00"}}},
	"04-check-a-machine-out": {
		{id: "customers.nodes.0.id"},
		{id: "contractCreate.contract.id"},
		{want: []string{"contractOpen.contract.status", "OPEN", "contractOpen.contract.meters.0.meterOut", "1565"}},
	},
	"05-record-a-replaced-meter": {{want: []string{"readingRecord.reading.meter.current", "0", "readingRecord.reading.used", "0"}}},
	"06-quote-a-meter":           {{want: []string{"meterQuote.0.net", "8.80"}}},
	"07-quote-rent":              {{want: []string{"rentQuote.rent", "500.00", "rentQuote.included", "56"}}},
	"08-list-open-contracts":     {{want: []string{"contracts.nodes.0.customer.name", "Dovetail Homes", "contracts.nodes.0.meters.0.running.used", "0"}}},
	"09-revenue-by-class":        {{id: "revenue.rows.0.revenue.net"}},
}

func eachDemo(t *testing.T, test func(t *testing.T, api *apitest.API)) {
	t.Helper()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		if err := demo.Business(api.Context(), api.Service); err != nil {
			t.Fatal(err)
		}
		test(t, api)
	})
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheExamplesRunInOrderOnTheDemo(t *testing.T) {
	files, err := filepath.Glob("../../../examples/*.graphql")
	if err != nil || len(files) != len(examples) {
		t.Fatalf("%d example files for %d expectations: %v", len(files), len(examples), err)
	}
	operations := regexp.MustCompile(`(?ms)^(query|mutation) .*?^}`)
	eachDemo(t, func(t *testing.T, api *apitest.API) {
		for _, file := range files {
			steps, found := examples[strings.TrimSuffix(filepath.Base(file), ".graphql")], operations.FindAllString(readFile(t, file), -1)
			if len(found) != len(steps) {
				t.Fatalf("%s has %d operations for %d expectations", file, len(found), len(steps))
			}
			vars := apitest.Vars{}
			for i, step := range steps {
				answer := api.Do(found[i], vars).Want(step.want...)
				if vars["id"] = answer.Str(step.id); !answer.Get(step.id).Exists() {
					t.Fatalf("%s gave no %s", file, step.id)
				}
			}
		}
	})
}

func TestTheReadmeShowsWhatItsRequestAnswers(t *testing.T) {
	readme := readFile(t, "../../../README.md")
	body := regexp.MustCompile(`-d '(.*)'`).FindStringSubmatch(readme)[1]
	rows := regexp.MustCompile(`(?m)^\| (.+) \| (.+) \| (-?[\d.]+) \|$`).FindAllStringSubmatch(readme, -1)
	if len(rows) < 5 {
		t.Fatalf("the README shows %d steps", len(rows))
	}
	eachDemo(t, func(t *testing.T, api *apitest.API) {
		charge := api.Send(http.MethodPost, "/graphql", body).JSON().Get("data.rentalReturn.return.charges.1")
		for _, row := range rows {
			(&business{API: api, t: t}).says(charge, row[1]+": "+row[2]+" = "+row[3])
		}
	})
}
