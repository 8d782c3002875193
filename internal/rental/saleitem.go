package rental

import (
	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// SaleItem is one entry of the price list of goods and services, such as delivery or grease. No stock is kept of it.
type SaleItem struct {
	ID   ID
	Code string
	// CodeKey is Fold(Code), for look-ups.
	CodeKey string
	// Name is what invoices print.
	Name string
	// Price is for one.
	Price decimal.Decimal
	// TaxCode, when nil, follows the contract. An empty one means no tax.
	TaxCode *string
	// SalesAccount is where it is booked.
	SalesAccount string
}

// The price list's pages, under the names that the schema binds to.
//
//nolint:revive // one comment serves both
type (
	SaleItemConnection = Connection[SaleItem]
	SaleItemEdge       = Edge[SaleItem]
)

// SaleItemInput adds to the price list. Its fields are a SaleItem's.
type SaleItemInput struct {
	Code         string          `json:"code"`
	Name         string          `json:"name"`
	Price        decimal.Decimal `json:"price"`
	TaxCode      *string         `json:"taxCode,omitempty"`
	SalesAccount string          `json:"salesAccount,omitempty"`
}

// SaleItemUpdateInput changes an entry of the price list. Nil leaves a field as it is.
type SaleItemUpdateInput struct {
	SaleItemID ID               `json:"saleItemId"`
	Code       *string          `json:"code,omitempty"`
	Name       *string          `json:"name,omitempty"`
	Price      *decimal.Decimal `json:"price,omitempty"`
	TaxCode    *string          `json:"taxCode,omitempty"`
	// ClearTaxCode makes it follow the contract again.
	ClearTaxCode bool    `json:"clearTaxCode,omitempty"`
	SalesAccount *string `json:"salesAccount,omitempty"`
}

// Change applies an input and checks the result.
func (s *SaleItem) Change(in SaleItemUpdateInput, company *Company) error {
	changeText(&s.Code, in.Code)
	changeText(&s.Name, in.Name)
	change(&s.Price, in.Price)
	changeText(&s.SalesAccount, in.SalesAccount)
	s.CodeKey = Fold(s.Code)
	if err := changeOptional(&s.TaxCode, in.TaxCode, in.ClearTaxCode, "clearTaxCode"); err != nil {
		return err
	}
	_, unknownTax := company.Tax("taxCode", s.TaxCode)
	return refusal.First(
		Required("code", s.Code), Required("name", s.Name), calc.CheckRate("price", s.Price),
		unknownTax, CheckName("salesAccount", s.SalesAccount),
	)
}
