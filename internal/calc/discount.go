package calc

import "github.com/shopspring/decimal"

// Undercuts reports whether a price, less its discount, is below another price less that one's.
func Undercuts(price, discountPercent, other, otherPercent decimal.Decimal) bool {
	return percentOf(price, hundred.Sub(discountPercent)).LessThan(percentOf(other, hundred.Sub(otherPercent)))
}
