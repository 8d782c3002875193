package rental_test

import (
	"strings"
	"testing"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

func TestAnUnknownLocaleIsRefusedWithTheChoices(t *testing.T) {
	err := rental.NewCompany().Change(rental.CompanyUpdateInput{Locale: new("american")})
	if refused := refusal.From(err); refused == nil || refused.Field != "locale" || !strings.Contains(refused.Message, "en-US") {
		t.Errorf("got %v", err)
	}
}

func TestLocalesWriteStoredTextAndTotalsTheirOwnWay(t *testing.T) {
	const stored = "20 Dec 2026 21:06 to 3 Jan 2027 00:30, due 31 Jan 2027: 1,234,567.50 for 40 Mat 2000"
	dollars, err := calc.CurrencyOf("USD")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		locale      rental.Locale
		text, total string
	}{
		{"", stored, "−123,456.70 USD"},
		{"en-GB", stored, "−123,456.70 USD"},
		{"en-US", "Dec 20, 2026 9:06 PM to Jan 3, 2027 12:30 AM, due Jan 31, 2027: 1,234,567.50 for 40 Mat 2000", "−$123,456.70"},
		{"en-IN", "20 Dec 2026 9:06 pm to 3 Jan 2027 12:30 am, due 31 Jan 2027: 12,34,567.50 for 40 Mat 2000", "−1,23,456.70 USD"},
	} {
		if got := c.locale.Text(stored); got != c.text {
			t.Errorf("%q writes %q, want %q", c.locale, got, c.text)
		}
		if got := c.locale.Total(-12345670, dollars); got != c.total {
			t.Errorf("%q writes %q, want %q", c.locale, got, c.total)
		}
	}
}
