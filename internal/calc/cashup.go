package calc

// Takings is the money that crossed the counter. Refunds and voids are negative, so all four add up to the net.
type Takings struct {
	// Payments is money that customers paid, but for Deposits.
	Payments, Deposits Amount
	// Voids cancels any of the others, from this day or an earlier one.
	Refunds, Voids Amount
}

// Net is what is left.
func (t Takings) Net() Amount { return Sum(t.Payments, t.Deposits, t.Refunds, t.Voids) }

// Plus adds two takings.
func (t Takings) Plus(o Takings) Takings {
	return Takings{Payments: t.Payments + o.Payments, Deposits: t.Deposits + o.Deposits, Refunds: t.Refunds + o.Refunds, Voids: t.Voids + o.Voids}
}

// Drawer sets a count of cash against what should be there.
type Drawer struct {
	// OpeningFloat is what the drawer started with, and Taken the net of the day's cash.
	OpeningFloat, Taken, Counted Amount
}

// Expected is what the drawer should hold.
func (d Drawer) Expected() Amount { return d.OpeningFloat + d.Taken }

// Difference is negative when the drawer is short.
func (d Drawer) Difference() Amount { return d.Counted - d.Expected() }
