package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// posting runs a billing action, and holds it to its preview if a token is given.
func posting(
	ctx context.Context, s *Service, action string, key *string, input any, token *string, want db.Want, fn func(*billing.Book) error,
) (*rental.Posting, error) {
	return edit(ctx, s, action, key, input, want, func(b *billing.Book) (*rental.Posting, error) {
		if err := fn(b); err != nil {
			return nil, err
		}
		return b.Posting(token)
	})
}

// preview runs the same action on a book that is thrown away.
func preview(ctx context.Context, s *Service, want db.Want, fn func(*billing.Book) error) (*rental.Posting, error) {
	return peek(ctx, s, want, func(b *billing.Book) (*rental.Posting, error) {
		if err := fn(b); err != nil {
			return nil, err
		}
		return b.Preview(), nil
	})
}

// previewOf is preview for an action that gives the row which it changed.
func previewOf[T any](ctx context.Context, s *Service, want db.Want, fn func(*billing.Book) (T, error)) (*rental.Posting, error) {
	return preview(ctx, s, want, func(b *billing.Book) error {
		_, err := fn(b)
		return err
	})
}

// BillContract posts what one contract has due.
func (s *Service) BillContract(ctx context.Context, in rental.ContractBillInput, key *string) (*rental.Posting, error) {
	want := wantForBill(in)
	return posting(ctx, s, "contractBill", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.Bill(in) })
}

// PreviewBill shows what BillContract would post.
func (s *Service) PreviewBill(ctx context.Context, in rental.ContractBillInput) (*rental.Posting, error) {
	return preview(ctx, s, wantForBill(in), func(b *billing.Book) error { return b.Bill(in) })
}

func wantForBill(in rental.ContractBillInput) db.Want {
	return db.Want{Contracts: ids{in.ContractID}, SaleItems: saleItemsOf(in.Fees), Lean: true}
}

// AssessMeter prices a meter's next period now.
func (s *Service) AssessMeter(ctx context.Context, in rental.MeterChargeInput, key *string) (*rental.Posting, error) {
	want := db.Want{ContractMeters: ids{in.ContractMeterID}}
	return posting(ctx, s, "meterChargeAssess", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.Assess(in) })
}

// PreviewAssessment shows what AssessMeter would charge.
func (s *Service) PreviewAssessment(ctx context.Context, in rental.MeterChargeInput) (*rental.Posting, error) {
	return preview(ctx, s, db.Want{ContractMeters: ids{in.ContractMeterID}}, func(b *billing.Book) error { return b.Assess(in) })
}

// ReassessMeter assesses a meter's reversed charges again.
func (s *Service) ReassessMeter(ctx context.Context, in rental.MeterChargeReassessInput, key *string) (*rental.Posting, error) {
	want := db.Want{ContractMeters: ids{in.ContractMeterID}, History: true}
	return posting(ctx, s, "meterChargeReassess", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.Reassess(in) })
}

// PreviewReassessment shows what ReassessMeter would charge.
func (s *Service) PreviewReassessment(ctx context.Context, in rental.MeterChargeReassessInput) (*rental.Posting, error) {
	want := db.Want{ContractMeters: ids{in.ContractMeterID}, History: true}
	return preview(ctx, s, want, func(b *billing.Book) error { return b.Reassess(in) })
}

// ReverseCharge reverses a charge.
func (s *Service) ReverseCharge(ctx context.Context, in rental.ChargeReverseInput, key *string) (*rental.Posting, error) {
	want := db.Want{Charges: ids{in.ChargeID}, History: true}
	return posting(ctx, s, "chargeReverse", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.ReverseCharge(in) })
}

// PreviewChargeReversal shows what ReverseCharge would post.
func (s *Service) PreviewChargeReversal(ctx context.Context, in rental.ChargeReverseInput) (*rental.Posting, error) {
	return preview(ctx, s, db.Want{Charges: ids{in.ChargeID}, History: true}, func(b *billing.Book) error { return b.ReverseCharge(in) })
}

// PreviewInvoiceReversal shows what ReverseInvoice would post.
func (s *Service) PreviewInvoiceReversal(ctx context.Context, in rental.InvoiceReverseInput) (*rental.Posting, error) {
	return preview(ctx, s, db.Want{Invoices: ids{in.InvoiceID}, History: true}, func(b *billing.Book) error { return b.ReverseInvoice(in) })
}

// ReverseInvoice credits an invoice.
func (s *Service) ReverseInvoice(ctx context.Context, in rental.InvoiceReverseInput, key *string) (*rental.Posting, error) {
	want := db.Want{Invoices: ids{in.InvoiceID}, History: true}
	return posting(ctx, s, "invoiceReverse", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.ReverseInvoice(in) })
}
