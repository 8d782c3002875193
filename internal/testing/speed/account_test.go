package speed_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
)

// BenchmarkAccounts times customers' statements and the reports of a past day. Run it with -benchtime 1x.
func BenchmarkAccounts(b *testing.B) {
	meterbook := build(b)
	b.Run("sqlite", func(b *testing.B) { measureAccounts(b, meterbook, newFiles(b)) })
	b.Run("postgres", func(b *testing.B) { measureAccounts(b, meterbook, newCluster(b)) })
}

// measureAccounts only reads, so it needs no copy of the business.
func measureAccounts(b *testing.B, meterbook program, s store) {
	c, stop := meterbook.serve(b, prepare(b, s, *contracts))
	defer stop()
	var listed struct {
		Data struct {
			Customers struct{ Nodes []struct{ ID string } }
		}
	}
	check(b, json.Unmarshal(must(c.ask(`{ customers(filter: {text: "1"}, first: 500) { nodes { id } } }`, ""))(b), &listed))
	anyone := func() string { return listed.Data.Customers.Nodes[rand.N(len(listed.Data.Customers.Nodes))].ID }
	ask := func(tries int, query func() string) timings {
		return timed(b, 1, tries, func(int) error { return c.expect(`{"data":{"`, query(), "") })
	}
	inAPI := ask(200, func() string {
		return fmt.Sprintf(`{ statement(customerId: %s) { closingBalance ageing %s lines { day reference amount contract { number } } } }`, anyone(), aged)
	})
	onPaper := timed(b, 1, 200, func(int) error { return c.expectPDF(fmt.Sprintf("/customers/%s/statement", anyone())) })
	report(b, "statement", figures{
		"p50-ms": inAPI.percentile(50), "p99-ms": inAPI.percentile(99), "pdf-p50-ms": onPaper.percentile(50), "pdf-p99-ms": onPaper.percentile(99),
	})
	for name, query := range map[string]string{
		"ageing":        `{ ageing(asOf: "` + daysAgo(20) + `") { total ` + aged + ` } }`,
		"deposits-held": `{ depositsHeld(asOf: "` + daysAgo(20) + `") { total } }`,
		"unpaid":        `{ invoices(filter: {unpaid: true}) { nodes { number balanceDue } } }`,
	} {
		report(b, name, figures{"ms": ask(3, func() string { return query }).percentile(50)})
	}
}

func (c client) expectPDF(path string) error {
	request, err := http.NewRequest(http.MethodGet, strings.TrimSuffix(c.url, "/graphql")+path, nil)
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+c.key)
	response, err := c.web.Do(request)
	if err != nil {
		return err
	}
	file, err := io.ReadAll(response.Body)
	if err == nil && !bytes.HasPrefix(file, []byte("%PDF")) {
		err = fmt.Errorf("%s is no PDF: %.200s", path, file)
	}
	return errors.Join(err, response.Body.Close())
}
