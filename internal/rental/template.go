package rental

import (
	"regexp"
	"slices"
	"strings"

	"meterbook/internal/refusal"
)

// DefaultTemplate describes a meter charge until the company or a plan says otherwise.
const DefaultTemplate = "{unit} {meter}, {previousDate} to {currentDate} {estimate}"

// TemplateFields are the names that a description template may use.
var TemplateFields = []string{
	"unit", "serial", "meter", "previousReading", "currentReading", "previousDate", "currentDate",
	"periodStart", "periodEnd", "estimate", "quantity", "included", "charged",
	"model", "lastRealReading", "lastRealDate", "lastEstimatedReading", "lastEstimatedDate", "estimatedQuantity",
}

var templateField = regexp.MustCompile(`\{[^{}]*\}`)

// CheckTemplate refuses a template that names an unknown field.
func CheckTemplate(field, template string) error {
	for _, name := range templateField.FindAllString(template, -1) {
		if !slices.Contains(TemplateFields, name[1:len(name)-1]) {
			return refusal.Invalid(field, "%.40s is not a field. Use one of {%s}.", name, strings.Join(TemplateFields, "}, {"))
		}
	}
	return Required(field, template)
}

// Describe fills a template in one pass, so that braces in a value stay text.
func Describe(template string, value func(field string) string) string {
	var b strings.Builder
	for {
		before, rest, opened := strings.Cut(template, "{")
		name, after, closed := strings.Cut(rest, "}")
		if !opened || !closed {
			b.WriteString(template)
			return strings.Join(strings.Fields(b.String()), " ")
		}
		b.WriteString(before)
		b.WriteString(value(name))
		template = after
	}
}
