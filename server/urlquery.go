package server

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// urlQuery reads a download's parameters and keeps the first refusal. An empty value is the same as none.
type urlQuery struct {
	values url.Values
	err    error
}

// readParameters refuses an unknown name, since a mistyped filter would quietly give the wrong rows.
func readParameters(r *http.Request, known ...string) *urlQuery {
	values, err := url.ParseQuery(r.URL.RawQuery)
	p := &urlQuery{values: values}
	if err != nil {
		p.refuse("", "The URL's query is malformed. Join its parameters with & and percent-encode their values.")
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(known, name) {
			p.refuse("", "%.40q is not a parameter of this download. Use %s.", name, strings.Join(known, ", "))
		} else if len(values[name]) > 1 {
			p.refuse(name, "It is given more than once. Give one value.")
		}
	}
	return p
}

func (p *urlQuery) refuse(field, format string, args ...any) {
	p.err = refusal.First(p.err, refusal.Invalid(field, format, args...))
}

func (p *urlQuery) date(name string) *calc.Date {
	if p.values.Get(name) == "" {
		return nil
	}
	date, err := calc.ParseDate(name, p.values.Get(name))
	p.err = refusal.First(p.err, err)
	return &date
}

func (p *urlQuery) number(name string, otherwise int64) int64 {
	text := p.values.Get(name)
	if text == "" {
		return otherwise
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 {
		p.refuse(name, "%.40q is not a whole number. Give digits only.", text)
	}
	return n
}

func (p *urlQuery) id(name string) *rental.ID {
	if p.values.Get(name) == "" {
		return nil
	}
	return new(rental.ID(p.number(name, 0)))
}

// choice accepts an enum's values in any letter case.
func choice[T ~string](p *urlQuery, name string, choices ...T) T {
	text := p.values.Get(name)
	value := T(strings.ToUpper(text))
	if text != "" && !slices.Contains(choices, value) {
		p.refuse(name, "%.40q is not a choice. Give one of %v.", text, choices)
	}
	return value
}
