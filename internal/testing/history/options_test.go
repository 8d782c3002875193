package history_test

import (
	"slices"
	"testing"

	"meterbook/internal/testing/apitest"
)

// The order of keying again, on stories whose plans have whole bounds, whose cycles are counted, or that run on off lease.
func TestWholeBoundsAndOffLeaseBillingKeepTheLaws(t *testing.T) {
	t.Parallel()
	apitest.EachIfThorough(t, func(t *testing.T, api *apitest.API) {
		eachSeed(t, api, seeds((*histories+9)/10), func(h *history) {
			s := h.drawStory(false)
			if s.pool != nil {
				s.pool["plan"].(vars)["wholeBounds"] = true
			}
			for _, l := range s.lines {
				for _, m := range l.meters {
					m["plan"].(vars)["wholeBounds"] = true
				}
				if rent, isRental := l.input["rent"].(vars); isRental {
					for _, m := range rent["meters"].([]vars) {
						m["wholeBounds"] = true
					}
				}
			}
			if endsByTerm := slices.ContainsFunc(s.facts, func(f *fact) bool { return f.kind == "term" }); !s.rental && !endsByTerm {
				s.details["endsOn"], s.details["offLeaseBilling"] = h.sometime(s.start, s.end).Format("2006-01-02"), true
				s.terms["baseCycle"], s.terms["baseCycleCount"] = pick(h, []string{"WEEKLY", "MONTHLY"}), 2+h.IntN(5)
			}
			h.keyBothWays(s)
		})
	})
}
