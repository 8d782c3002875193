package apitest

import "testing"

// failureNoter takes a failure in the test's place.
type failureNoter struct {
	testing.TB
	failed bool
}

func (n *failureNoter) Errorf(string, ...any) { n.failed = true }

func TestWantFailsOnAPathThatLeadsNowhere(t *testing.T) {
	const answer = `{"invoice": null, "number": "C-1", "none": [], "lines": [{"unit": null}, {"unit": {"serial": "S"}}]}`
	for _, c := range []struct {
		path, want string
		fails      bool
	}{
		{"invoice", "null", false},
		{"lines.0.unit", "null", false},
		{"lines.*.unit.serial", `[null,"S"]`, false},
		{"none.*.id", "[]", false},
		{"number", "null", true},
		{"invoyce", "null", true},
		{"invoice.total", "null", true},
		{"number.total", "null", true},
		{"lines.2", "null", true},
		{"lines.unit", "null", true},
		{"lines.*.unyt", "[null,null]", true},
	} {
		noter := &failureNoter{TB: t}
		Parse(noter, []byte(answer)).Want(c.path, c.want)
		if noter.failed != c.fails {
			t.Errorf("Want(%q, %q) failed: %t, want %t", c.path, c.want, noter.failed, c.fails)
		}
	}
}
