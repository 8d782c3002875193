package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// AddFees bills goods and services on a contract that has gone out.
func (s *Service) AddFees(ctx context.Context, in rental.ContractFeeAddInput, key *string) (*rental.Posting, error) {
	return posting(ctx, s, "contractFeeAdd", key, in, in.PreviewToken, wantForFees(in), func(b *billing.Book) error { return b.AddFees(in) })
}

// PreviewFees shows what AddFees would bill.
func (s *Service) PreviewFees(ctx context.Context, in rental.ContractFeeAddInput) (*rental.Posting, error) {
	return preview(ctx, s, wantForFees(in), func(b *billing.Book) error { return b.AddFees(in) })
}

func wantForFees(in rental.ContractFeeAddInput) db.Want {
	return db.Want{Contracts: ids{in.ContractID}, SaleItems: saleItemsOf(in.Fees), Lean: true}
}

// RemoveFee takes back a fee that no invoice has billed.
func (s *Service) RemoveFee(ctx context.Context, chargeID rental.ID, key *string) (*rental.Posting, error) {
	input, want := map[string]any{"chargeId": chargeID}, db.Want{Charges: ids{chargeID}, History: true}
	return posting(ctx, s, "contractFeeRemove", key, input, nil, want, func(b *billing.Book) error { return b.RemoveFee(chargeID) })
}

// RecordSale invoices goods and services with no rental.
func (s *Service) RecordSale(ctx context.Context, in rental.SaleInput, key *string) (*rental.Posting, error) {
	return posting(ctx, s, "saleRecord", key, in, in.PreviewToken, wantForSale(in), func(b *billing.Book) error { return b.Sell(in) })
}

// PreviewSale shows what RecordSale would invoice.
func (s *Service) PreviewSale(ctx context.Context, in rental.SaleInput) (*rental.Posting, error) {
	in.Payment = nil
	sale, err := preview(ctx, s, wantForSale(in), func(b *billing.Book) error { return b.Sell(in) })
	if err != nil {
		return nil, err
	}
	// Its contract is not stored, so the charges would lead to nothing. The invoice's lines say it all.
	sale.ContractID, sale.Charges, sale.Invoices[0].Charges = nil, nil, []*rental.Charge{}
	return sale, nil
}

func wantForSale(in rental.SaleInput) db.Want {
	return db.Want{Customers: ids{in.CustomerID}, SaleItems: saleItemsOf(in.Fees)}
}

func saleItemsOf(fees []rental.FeeInput) (items ids) {
	for _, fee := range fees {
		items = append(items, given(fee.SaleItemID)...)
	}
	return items
}
