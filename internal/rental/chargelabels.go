package rental

import (
	"cmp"

	"meterbook/internal/calc"
)

// Model is the unit's when the charge was made. It is empty if the unit had none.
func (c *Charge) Model() string { return c.Inputs.Model }

// Serial is the unit's when the charge was made.
func (c *Charge) Serial() string { return c.Inputs.Serial }

// LeftOpen reports whether later periods may claw back this one's unders or overs.
func (c *Charge) LeftOpen() bool {
	in := c.Inputs.Meter
	return in != nil && in.Plan.Price.MinimumVolume != nil && in.Period.LeaveOpen && !in.Period.IsReturn
}

// SalesAccounts gives the account of each of the charge's lines.
func (c *Charge) SalesAccounts() []string {
	own := c.Result.periodLines()
	accounts := make([]string, len(own)+len(c.Result.RestatedLines))
	if c.Inputs.UndersAccount != "" || c.Inputs.OversAccount != "" {
		byPart := map[calc.ChargeLineKind]string{calc.LineUnders: c.Inputs.UndersAccount, calc.LineOvers: c.Inputs.OversAccount}
		for i, part := range calc.VolumeParts(own) {
			accounts[i] = byPart[part]
		}
	}
	if r := c.Inputs.Restatement; r != nil && len(r.Billed) == len(c.Result.RestatedLines) {
		for i, billed := range r.Billed {
			accounts[len(own)+i] = billed.Account
		}
	}
	for i, account := range accounts {
		accounts[i] = cmp.Or(account, c.SalesAccount)
	}
	return accounts
}
