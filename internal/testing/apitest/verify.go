package apitest

import "meterbook/internal/rental"

// Verify does what `meterbook verify` does, and fails the test on any difference. It also checks what previews load.
func (a *API) Verify() *rental.Verification {
	a.tb.Helper()
	report, err := a.Service.Verify(a.Context())
	if err != nil {
		a.tb.Fatal(err)
	}
	for _, f := range report.Findings {
		a.tb.Errorf("verify: %s: %s", f.Kind, f)
	}
	return report
}
