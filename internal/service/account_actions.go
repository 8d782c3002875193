package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// AccountAction is one change to a customer's account, which can be previewed or made.
type AccountAction struct {
	// name and input go to the audit trail.
	name  string
	input any
	want  db.Want
	rule  func(*billing.Book) (*rental.AccountChange, error)
}

func accountAction[I any](name string, in I, want db.Want, rule func(*billing.Book, I) (*rental.AccountChange, error)) AccountAction {
	want.Lean = true
	return AccountAction{name, in, want, func(b *billing.Book) (*rental.AccountChange, error) { return rule(b, in) }}
}

// ChangeAccount makes the change.
func (s *Service) ChangeAccount(ctx context.Context, action AccountAction, key *string) (*rental.AccountChange, error) {
	return edit(ctx, s, action.name, key, action.input, action.want, action.rule)
}

// PreviewAccountChange shows what ChangeAccount would do.
func (s *Service) PreviewAccountChange(ctx context.Context, action AccountAction) (*rental.AccountChange, error) {
	return peek(ctx, s, action.want, action.rule)
}

// RecordReceipt takes money from a customer.
func RecordReceipt(in rental.ReceiptInput) AccountAction {
	return accountAction("receiptRecord", in, db.Want{Accounts: ids{in.CustomerID}}, (*billing.Book).RecordReceipt)
}

// VoidReceipt cancels a receipt.
func VoidReceipt(in rental.ReceiptVoidInput) AccountAction {
	return accountAction("receiptVoid", in, db.Want{Receipts: ids{in.ReceiptID}}, (*billing.Book).VoidReceipt)
}

// MoveReceipt sets a receipt against other invoices.
func MoveReceipt(in rental.ReceiptMoveInput) AccountAction {
	return accountAction("receiptMove", in, db.Want{Receipts: ids{in.ReceiptID}, Accounts: given(in.CustomerID)}, (*billing.Book).MoveReceipt)
}

// ApplyCredit pays invoices with a customer's credit.
func ApplyCredit(in rental.CreditApplyInput) AccountAction {
	return accountAction("creditApply", in, db.Want{Accounts: ids{in.CustomerID}}, (*billing.Book).ApplyCredit)
}

// RefundCredit pays a customer's credit back.
func RefundCredit(in rental.CreditRefundInput) AccountAction {
	return accountAction("creditRefund", in, db.Want{Accounts: ids{in.CustomerID}}, (*billing.Book).RefundCredit)
}

// RefundDeposit hands a contract's deposit back.
func RefundDeposit(in rental.DepositRefundInput) AccountAction {
	return accountAction("depositRefund", in, db.Want{Contracts: ids{in.ContractID}}, (*billing.Book).RefundDeposit)
}

// UnapplyPayment takes a payment off its contract.
func UnapplyPayment(id rental.ID) AccountAction {
	action := accountAction("paymentUnapply", id, db.Want{Payments: ids{id}}, (*billing.Book).UnapplyPayment)
	action.input = map[string]any{"paymentId": id}
	return action
}

// WriteOff gives up a debt.
func WriteOff(in rental.WriteOffInput) AccountAction {
	return accountAction("writeOffRecord", in, db.Want{Invoices: given(in.InvoiceID), Contracts: given(in.ContractID)}, (*billing.Book).WriteOff)
}

// UndoWriteOff makes a debt owed again.
func UndoWriteOff(id rental.ID) AccountAction {
	action := accountAction("writeOffUndo", id, db.Want{Adjustments: ids{id}}, (*billing.Book).UndoWriteOff)
	action.input = map[string]any{"adjustmentId": id}
	return action
}

// CreditInvoice credits part of an invoice.
func (s *Service) CreditInvoice(ctx context.Context, in rental.InvoiceCreditInput, key *string) (*rental.Posting, error) {
	want := db.Want{Invoices: ids{in.InvoiceID}, History: true}
	return posting(ctx, s, "invoiceCredit", key, in, in.PreviewToken, want, func(b *billing.Book) error { return b.CreditInvoice(in) })
}

// PreviewInvoiceCredit shows what CreditInvoice would post.
func (s *Service) PreviewInvoiceCredit(ctx context.Context, in rental.InvoiceCreditInput) (*rental.Posting, error) {
	return preview(ctx, s, db.Want{Invoices: ids{in.InvoiceID}, History: true}, func(b *billing.Book) error { return b.CreditInvoice(in) })
}
