package calc

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/refusal"
)

// MaxTiers bounds the tiers or shift multipliers of one price.
const MaxTiers = 100

// MeterBillingMode says whether periods are judged together or alone.
type MeterBillingMode string

// The billing modes.
const (
	Standard MeterBillingMode = "STANDARD"
	Enhanced MeterBillingMode = "ENHANCED"
)

// Other gives the mode that m is not.
func (m MeterBillingMode) Other() MeterBillingMode {
	if m == Standard {
		return Enhanced
	}
	return Standard
}

// MeterPlan is the terms that one meter is billed on.
type MeterPlan struct {
	Mode           MeterBillingMode `json:"mode"`
	Included       decimal.Decimal  `json:"included,omitzero"`
	Price          MeterPrice       `json:"price"`
	MinimumCharge  *decimal.Decimal `json:"minimumCharge,omitempty"`
	RefundAtReturn bool             `json:"refundAtReturn,omitempty"`
	// WholeBounds keeps the allowance and the tiers from being scaled by days. See bounds.go.
	WholeBounds bool `json:"wholeBounds,omitempty"`
}

// MeterPrice holds exactly one way to price units.
type MeterPrice struct {
	PerUnit       *decimal.Decimal  `json:"perUnit,omitempty"`
	Graduated     []Tier            `json:"graduated,omitempty"`
	Volume        []Tier            `json:"volume,omitempty"`
	Block         *BlockPrice       `json:"block,omitempty"`
	Shift         []decimal.Decimal `json:"shift,omitempty"`
	MinimumVolume *MinimumVolume    `json:"minimumVolume,omitempty"`
}

// Tier prices usage up to an inclusive bound. The last tier has none.
type Tier struct {
	UpTo *decimal.Decimal `json:"upTo,omitempty"`
	Rate decimal.Decimal  `json:"rate"`
	Flat decimal.Decimal  `json:"flat,omitzero"`
}

// BlockPrice sells units in whole blocks.
type BlockPrice struct {
	Size  decimal.Decimal `json:"size"`
	Price decimal.Decimal `json:"price"`
}

// MinimumVolume bills a shortfall as unders and an excess as overs.
type MinimumVolume struct {
	Minimum   decimal.Decimal  `json:"minimum"`
	Rate      decimal.Decimal  `json:"rate"`
	UnderRate *decimal.Decimal `json:"underRate,omitempty"`
	OverRate  *decimal.Decimal `json:"overRate,omitempty"`
	Clawback  *Clawback        `json:"clawback,omitempty"`
}

// TakesCredits reports whether service credits are offered with the price.
func (p MeterPrice) TakesCredits() bool { return p.Shift == nil && p.MinimumVolume == nil }

// Check refuses a plan that cannot be billed.
func (p MeterPlan) Check() error {
	if p.Mode != Standard && p.Mode != Enhanced {
		return refusal.Invalid("mode", "Choose STANDARD or ENHANCED.")
	}
	if err := refusal.First(
		CheckQuantity("included", p.Included),
		IfGiven(CheckRate, "minimumCharge", p.MinimumCharge),
		refusal.Within(p.Price.Check(), "price"),
	); err != nil || p.Price.MinimumVolume == nil {
		return err
	}
	switch {
	case p.Mode != Enhanced:
		return refusal.Invalid("mode", "A minimum volume is judged period by period. Use ENHANCED.")
	case p.Included.Sign() > 0:
		return refusal.Invalid("included", "A minimum volume takes no allowance. Set included to 0.")
	case p.MinimumCharge != nil && p.MinimumCharge.Sign() > 0:
		return refusal.Invalid("minimumCharge", "A minimum volume takes no minimum charge. Leave it out.")
	}
	return nil
}

// Check refuses a price that is not exactly one sound way to price units.
func (p MeterPrice) Check() error {
	given := 0
	for _, set := range []bool{p.PerUnit != nil, p.Graduated != nil, p.Volume != nil, p.Block != nil, p.Shift != nil, p.MinimumVolume != nil} {
		if set {
			given++
		}
	}
	switch {
	case given != 1:
		return refusal.Invalid("", "Give exactly one of perUnit, graduated, volume, block, shift and minimumVolume.")
	case p.PerUnit != nil:
		return CheckRate("perUnit", *p.PerUnit)
	case p.Graduated != nil:
		return refusal.Within(checkTiers(p.Graduated), "graduated")
	case p.Volume != nil:
		return refusal.Within(checkTiers(p.Volume), "volume")
	case p.Block != nil:
		return refusal.Within(p.Block.check(), "block")
	case p.Shift != nil:
		return refusal.Within(checkShifts(p.Shift), "shift")
	}
	return refusal.Within(p.MinimumVolume.check(), "minimumVolume")
}

func checkTiers(tiers []Tier) error {
	if len(tiers) == 0 {
		return refusal.Invalid("", "Give at least one tier.")
	}
	if len(tiers) > MaxTiers {
		return refusal.Invalid("", "Give at most %d tiers.", MaxTiers)
	}
	lower := zero
	for i, t := range tiers {
		err := refusal.First(IfGiven(CheckQuantity, "upTo", t.UpTo), CheckRate("rate", t.Rate), CheckRate("flat", t.Flat))
		switch last := i == len(tiers)-1; {
		case err != nil:
		case last && t.UpTo != nil:
			err = refusal.Invalid("upTo", "The last tier is open. Leave its bound out.")
		case last:
		case t.UpTo == nil:
			err = refusal.Invalid("upTo", "Only the last tier is open. Give this one a bound.")
		case !t.UpTo.GreaterThan(lower):
			err = refusal.Invalid("upTo", "Bounds must rise. Give one above %s.", Units(lower))
		default:
			lower = *t.UpTo
		}
		if err != nil {
			return refusal.Within(err, i)
		}
	}
	return nil
}

func (b BlockPrice) check() error {
	if b.Size.IsZero() {
		return refusal.Invalid("size", "A block cannot be empty. Give a size above 0.")
	}
	return refusal.First(CheckQuantity("size", b.Size), CheckRate("price", b.Price))
}

func checkShifts(multipliers []decimal.Decimal) error {
	if len(multipliers) == 0 || len(multipliers) > MaxTiers {
		return refusal.Invalid("", "Give 1 to %d multipliers, such as 1.5 and 2.", MaxTiers)
	}
	for i, m := range multipliers {
		if err := CheckRate("", m); err != nil {
			return refusal.Within(err, i)
		}
		if m.LessThan(one) {
			return refusal.Within(refusal.Invalid("", "More shifts cannot lower the rent. Give a multiplier of 1 or more."), i)
		}
	}
	return nil
}

func (m MinimumVolume) check() error {
	if m.Clawback != nil && !slices.Contains(clawbacks, *m.Clawback) {
		return refusal.Invalid("clawback", "Choose one of %v.", clawbacks)
	}
	return refusal.First(
		CheckQuantity("minimum", m.Minimum),
		CheckRate("rate", m.Rate),
		IfGiven(CheckRate, "underRate", m.UnderRate),
		IfGiven(CheckRate, "overRate", m.OverRate),
	)
}
