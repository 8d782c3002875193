package view_test

import (
	"testing"

	"meterbook/internal/testing/apitest"
)

func TestAmountsFollowTheCurrencyUntilAContractFixesIt(t *testing.T) {
	apitest.Each(t, func(t *testing.T, api *apitest.API) {
		y := yard{API: api, t: t}
		y.ask(`dashboard { balanceDue }`).Want("balanceDue", "0.00")
		for currency, want := range map[string]string{"JPY": "0", "KWD": "0.000"} {
			y.run("company { name }", `companyUpdate(input: {currency: %q})`, currency)
			y.ask(`dashboard { balanceDue }`).Want("balanceDue", want)
		}
	})
}
