package rental

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// Locale is a language tag, such as en-US. It decides how dates, times, money and a few words are shown.
// It changes nothing that is stored, or that the API answers. The empty one writes as calc does: 20 Dec 2026 21:06.
//
// web/src/ui/locale.ts does the same for the screen.
type Locale string

// conventions are a country's habits of writing.
type conventions struct {
	// date and clock are layouts for time.Format.
	date, clock string
	// currency is the country's own, which is written with symbol in place of its code.
	currency, symbol string
	// lakhs groups digits as 12,34,567.
	lakhs bool
	// american spells check and favor.
	american bool
}

// The layouts in which stored explanations and descriptions hold their dates.
const (
	storedDate  = "2 Jan 2006"
	storedClock = "15:04"
)

var locales = map[Locale]conventions{
	"en-AU": {date: storedDate, clock: "3:04 pm", currency: "AUD", symbol: "$"},
	"en-CA": {date: "Jan 2, 2006", clock: "3:04 PM", currency: "CAD", symbol: "$"},
	"en-GB": {date: storedDate, clock: storedClock, currency: "GBP", symbol: "£"},
	"en-IE": {date: storedDate, clock: storedClock, currency: "EUR", symbol: "€"},
	"en-IN": {date: storedDate, clock: "3:04 pm", currency: "INR", symbol: "₹", lakhs: true},
	"en-NZ": {date: storedDate, clock: "3:04 pm", currency: "NZD", symbol: "$"},
	"en-US": {date: "Jan 2, 2006", clock: "3:04 PM", currency: "USD", symbol: "$", american: true},
}

var (
	storedDates      = regexp.MustCompile(`\b\d{1,2} [A-Z][a-z]{2} \d{4}( \d\d:\d\d)?\b`)
	groupedNumbers   = regexp.MustCompile(`\b\d{1,3}(,\d{3})+\b`)
	americanSpelling = strings.NewReplacer("Cheque", "Check", "cheque", "check", "favour", "favor")
)

func (l Locale) conventions() conventions {
	if known, ok := locales[l]; ok {
		return known
	}
	return conventions{date: storedDate, clock: storedClock}
}

func (l Locale) check() error {
	if _, known := locales[l]; known || l == "" {
		return nil
	}
	var tags []string
	for _, tag := range slices.Sorted(maps.Keys(locales)) {
		tags = append(tags, string(tag))
	}
	return refusal.Invalid("locale", "%.40q is not a locale that Meterbook has. Choose one of %s.", string(l), strings.Join(tags, ", "))
}

// Date writes a day: Dec 20, 2026.
func (l Locale) Date(d calc.Date) string { return d.Start(time.UTC).Format(l.conventions().date) }

// DateTime writes a time on its own wall clock: Dec 20, 2026 9:06 PM.
func (l Locale) DateTime(t time.Time) string {
	habits := l.conventions()
	return t.Format(habits.date + " " + habits.clock)
}

// Amount writes money for a column of figures: 1,261.30.
func (l Locale) Amount(m calc.Money) string { return l.regroup(m.Grouped()) }

// Total writes money that stands alone: $1,261.30 in the country's own currency, and 1,261.30 EUR in any other.
func (l Locale) Total(a calc.Amount, currency calc.Currency) string {
	figure := l.Amount(a.Money(currency))
	habits := l.conventions()
	if habits.currency != currency.Code {
		return figure + " " + currency.Code
	}
	if size, negative := strings.CutPrefix(figure, "−"); negative {
		return "−" + habits.symbol + size
	}
	return habits.symbol + figure
}

// Text rewrites the dates and figures in text that Meterbook worded, such as a step's formula.
// It is not for what a user typed.
func (l Locale) Text(text string) string {
	if l == "" {
		return text
	}
	return l.regroup(storedDates.ReplaceAllStringFunc(text, l.rewriteDate))
}

// Spell gives the country's spelling of a fixed phrase, which is written here in British English.
func (l Locale) Spell(phrase string) string {
	if l.conventions().american {
		return americanSpelling.Replace(phrase)
	}
	return phrase
}

func (l Locale) rewriteDate(stored string) string {
	if t, err := time.Parse(storedDate+" "+storedClock, stored); err == nil {
		return l.DateTime(t)
	}
	if t, err := time.Parse(storedDate, stored); err == nil {
		return l.Date(calc.DateOf(t))
	}
	return stored
}

func (l Locale) regroup(text string) string {
	if !l.conventions().lakhs {
		return text
	}
	return groupedNumbers.ReplaceAllStringFunc(text, func(number string) string {
		digits := strings.ReplaceAll(number, ",", "")
		for at := len(digits) - 3; at > 0; at -= 2 {
			digits = digits[:at] + "," + digits[at:]
		}
		return digits
	})
}
