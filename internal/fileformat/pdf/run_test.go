package pdf_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/internal/rental"
	"meterbook/internal/testing/apitest"
)

func TestARunsInvoicesAreOnePDF(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		s := newShop(t, api)
		s.do("companyUpdate", "", `taxCodes: [{code: "ST", name: "Sales tax", percent: "6.75",
			components: [{name: "State", percent: "6.25"}, {name: "County", percent: "0.5"}]}]`)
		open := func(name string) string {
			customer := s.do("customerCreate", "customer { id }", `name: %q`, name).Str("customer.id")
			contract := s.do("contractCreate", "contract { id }",
				`customerId: %s, kind: RECURRING, lines: [{description: "Cover", baseCharge: "101.04"}]`, customer).Str("contract.id")
			s.do("contractOpen", "", `contractId: %s`, contract)
			return contract
		}
		s.do("contractBill", "", `contractId: %s`, open("Alder Paving"))
		open("Birch Homes")
		s.SetTime("2026-04-01T08:00:00-07:00")
		dry := api.Bill(rental.BillingRunStartInput{DryRun: true})
		path := "/billing-runs/" + api.Bill(rental.BillingRunStartInput{}).ID.String() + "/pdf"

		pages := s.pagesAt("run", path, "612.00 × 792.00")
		want := [][2]string{{"INV-000002", "Alder Paving"}, {"INV-000003", "Birch Homes"}, {"INV-000004", "Birch Homes"}}
		if len(pages) != len(want) {
			t.Fatalf("there are %d pages: %q", len(pages), pages)
		}
		for i, page := range pages {
			for _, text := range []string{want[i][0], want[i][1], "Page 1 of 1", "State 6.25%: 6.31", "County 0.5%: 0.51"} {
				if !strings.Contains(page, text) {
					t.Errorf("page %d has no %q:\n%s", i+1, text, page)
				}
			}
		}
		for path, status := range map[string]int{
			path + "?part=1": http.StatusOK, path + "?part=2": http.StatusBadRequest, "/billing-runs/" + dry.ID.String() + "/pdf": http.StatusNotFound,
		} {
			if got := api.Get(path); got.Status != status {
				t.Errorf("%s gave %d", path, got.Status)
			}
		}
	})
}
