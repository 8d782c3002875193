package rental

import "github.com/shopspring/decimal"

// Fee is goods or a service that is billed once, such as cleaning or delivery.
type Fee struct {
	// SaleItemID is the entry of the price list that it was taken from, if any.
	SaleItemID  *ID    `json:"saleItemId,omitzero"`
	Description string `json:"description"`
	// Price is for one.
	Price    decimal.Decimal `json:"price"`
	Quantity decimal.Decimal `json:"quantity"`
	// TaxCode, when nil, follows the contract. An empty one means no tax.
	TaxCode      *string `json:"taxCode,omitzero"`
	SalesAccount string  `json:"salesAccount,omitzero"`
}

// FeeInput is a Fee. What it leaves out comes from the price list.
type FeeInput struct {
	SaleItemID   *ID              `json:"saleItemId,omitzero"`
	Description  *string          `json:"description,omitzero"`
	Price        *decimal.Decimal `json:"price,omitzero"`
	Quantity     decimal.Decimal  `json:"quantity,omitzero"`
	TaxCode      *string          `json:"taxCode,omitzero"`
	SalesAccount string           `json:"salesAccount,omitzero"`
}

// ContractFeeAddInput adds goods and services to a contract that has gone out.
type ContractFeeAddInput struct {
	ContractID ID         `json:"contractId"`
	Fees       []FeeInput `json:"fees"`
	// InvoiceNow posts them at once. On an ended contract they always are.
	InvoiceNow   bool    `json:"invoiceNow,omitempty"`
	PreviewToken *string `json:"previewToken,omitempty"`
}

// SaleInput sells goods and services with no rental.
type SaleInput struct {
	CustomerID ID         `json:"customerId"`
	Fees       []FeeInput `json:"fees"`
	// PONumber and Note are printed on the invoice.
	PONumber string `json:"poNumber,omitempty"`
	Note     string `json:"note,omitempty"`
	// Payment is taken with the sale. Its amount defaults to the invoice's total.
	Payment      *TenderInput `json:"payment,omitempty"`
	PreviewToken *string      `json:"previewToken,omitempty"`
}

// IsSale reports whether the contract only billed goods and services.
func (c *Contract) IsSale() bool { return c.Terms.Sale }
