package batch_test

import (
	"os"
	"path/filepath"
	"testing"

	"meterbook/internal/testing/apitest"
)

const batchFields = `id status notes auditUrl exceptionsUrl counts { total ready warnings exceptions repeats passedOver posted dropped }
	rows { nodes { position line status problem cause cure equipmentText value valueText readAt previous usage amount meter { name }
		running { calculation { net } serviceCredits undersAvailable oversAvailable } } }`

const importMutation = `mutation($in: ReadingBatchImportInput!, $key: String) { readingBatchImport(input: $in, idempotencyKey: $key) {
	known batch { ` + batchFields + ` } userErrors { field code message } } }`

// office is the business of the moving-in templates on 20 March 2026, billed through 14 February.
type office struct {
	*apitest.API
	t *testing.T
}

func eachOffice(t *testing.T, test func(o office)) {
	t.Helper()
	t.Parallel()
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		api.SetTime("2026-03-20T12:00:00Z")
		o := office{api, t}
		templates := "../../examples/moving-in"
		o.moveIn(o.read(templates, "customers.csv"), o.read(templates, "equipment.csv"), o.read(templates, "contracts.csv"))
		test(o)
		o.Verify()
	})
}

func (o office) read(dir, name string) string {
	o.t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		o.t.Fatal(err)
	}
	return string(content)
}

func (o office) sample(name string) string { return o.read("../fileformat/readingfile/testdata", name) }

func (o office) moveIn(texts ...string) {
	o.t.Helper()
	var files []apitest.Vars
	for _, text := range texts {
		files = append(files, apitest.Vars{"text": text})
	}
	o.Do(`mutation($files: [ImportFileInput!]!) { fleetImport(input: {files: $files, post: true}) {
		result { exceptions { line cause } } userErrors { message } } }`, apitest.Vars{"files": files}).Want("fleetImport.result.exceptions", "[]")
}

// importInput takes the names and values of other input fields in turn.
func importInput(text string, more ...any) apitest.Vars {
	in := apitest.Vars{"file": apitest.Vars{"text": text, "name": "readings"}}
	for i := 0; i < len(more); i += 2 {
		in[more[i].(string)] = more[i+1]
	}
	return apitest.Vars{"in": in}
}

// imports gives the payload.
func (o office) imports(text string, more ...any) apitest.JSON {
	o.t.Helper()
	return o.Do(importMutation, importInput(text, more...)).Get("readingBatchImport")
}

func action(name, input string) string {
	return `mutation { it: ` + name + `(input: {` + input + `}) { batch { ` + batchFields + ` } userErrors { field code message } } }`
}

// act runs a batch mutation and gives the batch.
func (o office) act(name, input string) apitest.JSON {
	o.t.Helper()
	return o.Do(action(name, input)).Get("it.batch")
}

func (o office) unit(number string) apitest.JSON {
	o.t.Helper()
	return o.Do(`query($n: String) { equipment(unitNumber: $n) { id meters { id current ltd readings { nodes { value source readAt } } } } }`, apitest.Vars{"n": number}).Get("equipment")
}

func (o office) contract(number string) apitest.JSON {
	o.t.Helper()
	return o.Do(`query($n: String) { contract(number: $n) { id balanceDue waitingCharges { amount } } }`, apitest.Vars{"n": number}).Get("contract")
}

// bill posts what a contract has due, and gives the invoices' totals.
func (o office) bill(number string) string {
	o.t.Helper()
	return o.Do(`mutation($id: ID!) { contractBill(input: {contractId: $id}) { posting { invoices { total } } userErrors { message } } }`,
		apitest.Vars{"id": o.contract(number).Str("id")}).Str("contractBill.posting.invoices.*.total")
}

func (o office) same(what, got, want string) {
	o.t.Helper()
	if got != want {
		o.t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}
