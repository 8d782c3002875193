package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

func (r mutationResolver) ReceiptRecord(ctx context.Context, in rental.ReceiptInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.RecordReceipt(in), key)
}

func (r queryResolver) ReceiptRecordPreview(ctx context.Context, in rental.ReceiptInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.RecordReceipt(in))
}

func (r mutationResolver) ReceiptVoid(ctx context.Context, in rental.ReceiptVoidInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.VoidReceipt(in), key)
}

func (r queryResolver) ReceiptVoidPreview(ctx context.Context, in rental.ReceiptVoidInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.VoidReceipt(in))
}

func (r mutationResolver) ReceiptMove(ctx context.Context, in rental.ReceiptMoveInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.MoveReceipt(in), key)
}

func (r queryResolver) ReceiptMovePreview(ctx context.Context, in rental.ReceiptMoveInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.MoveReceipt(in))
}

func (r mutationResolver) CreditApply(ctx context.Context, in rental.CreditApplyInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.ApplyCredit(in), key)
}

func (r queryResolver) CreditApplyPreview(ctx context.Context, in rental.CreditApplyInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.ApplyCredit(in))
}

func (r mutationResolver) CreditRefund(ctx context.Context, in rental.CreditRefundInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.RefundCredit(in), key)
}

func (r queryResolver) CreditRefundPreview(ctx context.Context, in rental.CreditRefundInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.RefundCredit(in))
}

func (r mutationResolver) DepositRefund(ctx context.Context, in rental.DepositRefundInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.RefundDeposit(in), key)
}

func (r queryResolver) DepositRefundPreview(ctx context.Context, in rental.DepositRefundInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.RefundDeposit(in))
}

func (r mutationResolver) PaymentUnapply(ctx context.Context, id rental.ID, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.UnapplyPayment(id), key)
}

func (r queryResolver) PaymentUnapplyPreview(ctx context.Context, id rental.ID) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.UnapplyPayment(id))
}

func (r mutationResolver) WriteOffRecord(ctx context.Context, in rental.WriteOffInput, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.WriteOff(in), key)
}

func (r queryResolver) WriteOffRecordPreview(ctx context.Context, in rental.WriteOffInput) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.WriteOff(in))
}

func (r mutationResolver) WriteOffUndo(ctx context.Context, id rental.ID, key *string) (*model.AccountPayload, error) {
	return r.changeAccount(ctx, service.UndoWriteOff(id), key)
}

func (r queryResolver) WriteOffUndoPreview(ctx context.Context, id rental.ID) (*model.AccountPreviewPayload, error) {
	return r.previewAccountChange(ctx, service.UndoWriteOff(id))
}

func (r mutationResolver) InvoiceCredit(ctx context.Context, in rental.InvoiceCreditInput, key *string) (*model.PostingPayload, error) {
	return postingPayload(r.svc.CreditInvoice(ctx, in, key))
}

func (r queryResolver) InvoiceCreditPreview(ctx context.Context, in rental.InvoiceCreditInput) (*model.PostingPreviewPayload, error) {
	return postingPreviewPayload(r.svc.PreviewInvoiceCredit(ctx, in))
}

func (r mutationResolver) changeAccount(ctx context.Context, action service.AccountAction, key *string) (*model.AccountPayload, error) {
	change, err := r.svc.ChangeAccount(ctx, action, key)
	if err != nil {
		refused, err := userErrors(err)
		return &model.AccountPayload{UserErrors: refused}, err
	}
	customer, err := viewOf(ctx).Customers().Get(change.CustomerID)
	return &model.AccountPayload{Receipt: change.Receipt, Customer: customer, Payments: change.Payments, Adjustments: change.Adjustments}, err
}

func (r queryResolver) previewAccountChange(ctx context.Context, action service.AccountAction) (*model.AccountPreviewPayload, error) {
	change, err := r.svc.PreviewAccountChange(ctx, action)
	refused, err := userErrors(err)
	return &model.AccountPreviewPayload{Preview: change, UserErrors: refused}, err
}
