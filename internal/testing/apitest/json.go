package apitest

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// JSON is a part of an answer. A path is dotted, as in "contract.lines.0.id", and "*" takes every item of a list.
type JSON struct {
	Value any
	tb    testing.TB
}

// Parse reads JSON, keeping its numbers as they were written.
func Parse(tb testing.TB, text []byte) JSON {
	tb.Helper()
	parsed, decoder := JSON{tb: tb}, json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&parsed.Value); err != nil {
		tb.Errorf("%v in %.300q", err, text)
	}
	return parsed
}

// Get follows a path. One that leads nowhere gives null.
func (j JSON) Get(path string) JSON {
	if path == "" {
		return j
	}
	step, rest, _ := strings.Cut(path, ".")
	switch value := j.Value.(type) {
	case map[string]any:
		return JSON{value[step], j.tb}.Get(rest)
	case []any:
		if step == "*" {
			picked := make([]any, len(value))
			for i, item := range value {
				picked[i] = JSON{item, j.tb}.Get(rest).Value
			}
			return JSON{picked, j.tb}
		}
		if i, err := strconv.Atoi(step); err == nil && i < len(value) {
			return JSON{value[i], j.tb}.Get(rest)
		}
	}
	return JSON{nil, j.tb}
}

// Exists is false for null.
func (j JSON) Exists() bool { return j.Value != nil }

// String gives a string as it is, and anything else as compact JSON with sorted keys.
func (j JSON) String() string {
	if text, ok := j.Value.(string); ok {
		return text
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(j.Value) // it came from JSON
	return strings.TrimSpace(out.String())
}

// Str is Get and then String.
func (j JSON) Str(path string) string { return j.Get(path).String() }

// List gives the items of the list at a path.
func (j JSON) List(path string) []JSON {
	values, _ := j.Get(path).Value.([]any)
	items := make([]JSON, len(values))
	for i, value := range values {
		items[i] = JSON{value, j.tb}
	}
	return items
}

// Has tells a field that is there, even as null, from a path that leads nowhere. After "*" one item must have the rest.
func (j JSON) Has(path string) bool {
	if path == "" {
		return true
	}
	step, rest, _ := strings.Cut(path, ".")
	switch value := j.Value.(type) {
	case map[string]any:
		_, found := value[step]
		return found && j.Get(step).Has(rest)
	case []any:
		if step == "*" {
			return len(value) == 0 || slices.ContainsFunc(j.List(""), func(item JSON) bool { return item.Has(rest) })
		}
		i, err := strconv.Atoi(step)
		return err == nil && i < len(value) && j.Get(step).Has(rest)
	}
	return false
}

// Want takes paths and the values that they must have, in turn. A path that leads nowhere fails,
// even if null is wanted, so that a mistyped one cannot pass.
func (j JSON) Want(pathsAndValues ...string) JSON {
	j.tb.Helper()
	for i := 0; i < len(pathsAndValues); i += 2 {
		path, want := pathsAndValues[i], pathsAndValues[i+1]
		switch {
		case !j.Has(path):
			j.tb.Errorf("%s leads nowhere, want %s\nin %.2000s", path, want, j)
		case j.Str(path) != want:
			j.tb.Errorf("%s is %s, want %s\nin %.2000s", path, j.Str(path), want, j)
		}
	}
	return j
}

// Refusal gives the code, field and message of a whole answer's first error or user error, or null.
func (j JSON) Refusal() JSON {
	if e := j.Get("errors.0"); e.Exists() {
		return JSON{Vars{"code": e.Get("extensions.code").Value, "field": e.Get("extensions.field").Value, "message": e.Get("message").Value}, j.tb}
	}
	data, _ := j.Get("data").Value.(map[string]any)
	for _, field := range slices.Sorted(maps.Keys(data)) {
		if e := j.Get("data." + field + ".userErrors.0"); e.Exists() {
			return e
		}
	}
	return JSON{nil, j.tb}
}
