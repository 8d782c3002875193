package calc_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"meterbook/internal/testing/apitest"
	"meterbook/internal/testing/dbtest"
)

var update = flag.Bool("update", false, "rewrite the explanations in testdata")

const (
	workings   = `lines { kind description quantity rate amount } steps { kind label formula value }`
	meterQuote = `query($input: MeterQuoteInput!) { quote: meterQuote(input: $input) {
		meterOut meterIn used included charged rate charge credit previouslyInvoiced net
		creditsCarried undersAvailable oversAvailable ` + workings + ` } }`
	rentQuote = `query($input: RentQuoteInput!) { quote: rentQuote(input: $input) { rent included ` + workings + ` } }`
)

// A workedCase expects fields of the answer as they are printed, or a refusal's code.
// The field "amounts" stands for the amounts of the lines that are not zero.
type workedCase struct {
	Name          string
	Input, Expect json.RawMessage
	Error         string
	// Explain puts the case's wording into testdata/explanations.txt.
	Explain bool
}

func TestWorkedCases(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	for _, file := range caseFiles(t) {
		for _, c := range file.cases {
			t.Run(file.name+"/"+c.Name, func(t *testing.T) {
				client, input := api.For(t), apitest.Vars{"input": c.Input}
				if c.Error != "" {
					if refused := client.Refused(c.Error, file.query, input); !refused.Get("field").Exists() {
						t.Errorf("the refusal names no field: %s", refused)
					}
					return
				}
				got, want := periods(client.Do(file.query, input).Get("quote")), periods(apitest.Parse(t, c.Expect))
				if len(got) != len(want) {
					t.Fatalf("got %d periods, want %d", len(got), len(want))
				}
				for i := range want {
					compare(t, i+1, got[i], want[i])
				}
			})
		}
	}
}

func compare(t *testing.T, period int, got, want apitest.JSON) {
	t.Helper()
	total, amounts := decimal.Zero, []string{}
	for _, amount := range got.List("lines.*.amount") {
		if d := num(amount.String()); !d.IsZero() {
			total, amounts = total.Add(d), append(amounts, amount.String())
		}
	}
	for field := range want.Value.(map[string]any) {
		have := got.Str(field)
		if field == "amounts" {
			have = `["` + strings.Join(amounts, `","`) + `"]`
		}
		if have != want.Str(field) {
			t.Errorf("period %d: %s is %s, want %s\n%s", period, field, have, want.Str(field), wording(got))
		}
	}
	billed := got.Get("net")
	if !billed.Exists() {
		billed = got.Get("rent")
	}
	if !total.Equal(num(billed.String())) {
		t.Errorf("period %d: the lines add up to %s, not %s", period, total, billed)
	}
}

func TestExplanations(t *testing.T) {
	api := apitest.Start(t, dbtest.SQLite(t))
	var got strings.Builder
	for _, file := range caseFiles(t) {
		for _, c := range file.cases {
			if !c.Explain {
				continue
			}
			for i, period := range periods(api.Do(file.query, apitest.Vars{"input": c.Input}).Get("quote")) {
				fmt.Fprintf(&got, "# %s, period %d\n%s\n", c.Name, i+1, wording(period))
			}
		}
	}
	const golden = "testdata/explanations.txt"
	if *update {
		if err := os.WriteFile(golden, []byte(got.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	for block := range strings.SplitSeq(got.String(), "\n\n") {
		if !strings.Contains(string(want), block) {
			t.Errorf("this is not in %s:\n%s", golden, block)
		}
	}
	if got.String() != string(want) {
		t.Errorf("%s differs. If the change is meant, run go test ./internal/calc -update", golden)
	}
}

func wording(calculation apitest.JSON) string {
	var b strings.Builder
	for _, s := range calculation.List("steps") {
		fmt.Fprintf(&b, "%-20s %s: %s = %s\n", s.Str("kind"), s.Str("label"), s.Str("formula"), s.Str("value"))
	}
	for _, l := range calculation.List("lines") {
		fmt.Fprintf(&b, "> %-19s%s: %s\n", l.Str("kind")+" ", l.Str("description"), l.Str("amount"))
	}
	return b.String()
}

// periods lets a rent quote, which is one object, be read like a meter quote.
func periods(j apitest.JSON) []apitest.JSON {
	if _, isList := j.Value.([]any); isList {
		return j.List("")
	}
	return []apitest.JSON{j}
}

type caseFile struct {
	name, query string
	cases       []workedCase
}

func caseFiles(t *testing.T) (files []caseFile) {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.json")
	if err != nil || !slices.Contains(paths, filepath.Join("testdata", "rent.json")) {
		t.Fatalf("the cases are missing: %v, %v", paths, err)
	}
	for _, path := range paths {
		file := caseFile{name: strings.TrimSuffix(filepath.Base(path), ".json"), query: meterQuote}
		if strings.HasSuffix(file.name, "rent") {
			file.query = rentQuote
		}
		text, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(text, &file.cases)
		}
		if err != nil {
			t.Fatal(path, err)
		}
		files = append(files, file)
	}
	return files
}

func num(text string) decimal.Decimal { return decimal.RequireFromString(text) }
