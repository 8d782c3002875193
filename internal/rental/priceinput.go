package rental

import "meterbook/internal/refusal"

// ProductClassInput adds a product class.
type ProductClassInput struct {
	Code  string    `json:"code"`
	Name  string    `json:"name"`
	Terms RentTerms `json:"terms"`
	// Owned makes it a class of counted items.
	Owned *int `json:"owned,omitempty"`
}

// ProductClassUpdateInput changes a product class. Nil leaves a field as it is.
type ProductClassUpdateInput struct {
	ProductClassID ID         `json:"productClassId"`
	Code           *string    `json:"code,omitempty"`
	Name           *string    `json:"name,omitempty"`
	Terms          *RentTerms `json:"terms,omitempty"`
	Owned          *int       `json:"owned,omitempty"`
	// ClearOwned makes it a class of machines again.
	ClearOwned bool `json:"clearOwned,omitempty"`
}

// Change applies an input and checks the result.
func (c *ProductClass) Change(in ProductClassUpdateInput, company *Company) error {
	changeText(&c.Code, in.Code)
	changeText(&c.Name, in.Name)
	change(&c.Terms, in.Terms)
	c.CodeKey = Fold(c.Code)
	if err := changeOptional(&c.Owned, in.Owned, in.ClearOwned, "clearOwned"); err != nil {
		return err
	}
	return refusal.First(Required("code", c.Code), Required("name", c.Name), refusal.Within(c.Terms.Check(company), "terms"), c.checkCounted())
}

func (c *ProductClass) checkCounted() error {
	switch {
	case !c.Counted():
		return nil
	case len(c.Terms.Meters) > 0:
		return refusal.Invalid("terms.meters", "Counted items have no meters. Leave them out, or leave out the number owned.")
	}
	return CheckRange("owned", *c.Owned, 0, MaxPieces)
}

// ClassMeterBilling says how a class bills usage beyond the allowance.
type ClassMeterBilling string

// Billing follows from the price.
func (m ClassMeter) Billing() ClassMeterBilling {
	if m.Price.Shift != nil {
		return "BY_SHIFT"
	}
	return "BY_UNIT"
}

// RatePlanInput adds a rate plan.
type RatePlanInput struct {
	Name string `json:"name"`
	Plan Plan   `json:"plan"`
}

// RatePlanUpdateInput changes a rate plan. Nil leaves a field as it is.
type RatePlanUpdateInput struct {
	RatePlanID ID      `json:"ratePlanId"`
	Name       *string `json:"name,omitempty"`
	Plan       *Plan   `json:"plan,omitempty"`
}

// Change applies an input and checks the result.
func (p *RatePlan) Change(in RatePlanUpdateInput, company *Company) error {
	changeText(&p.Name, in.Name)
	change(&p.Plan, in.Plan)
	p.NameKey = Fold(p.Name)
	return refusal.First(Required("name", p.Name), refusal.Within(p.Plan.Check(company), "plan"))
}
