package rental

import "meterbook/internal/calc"

// InvoiceSendInput mails an invoice or a credit note. Here and below, a nil To is the customer's billing addresses.
type InvoiceSendInput struct {
	InvoiceID ID      `json:"invoiceId"`
	To        *string `json:"to,omitempty"`
}

// AgreementSendInput mails a contract's latest agreement.
type AgreementSendInput struct {
	ContractID ID      `json:"contractId"`
	To         *string `json:"to,omitempty"`
}

// ReceiptSendInput mails a receipt.
type ReceiptSendInput struct {
	ReceiptID ID      `json:"receiptId"`
	To        *string `json:"to,omitempty"`
}

// StatementSendInput mails one customer's statement.
type StatementSendInput struct {
	CustomerID ID         `json:"customerId"`
	From       *calc.Date `json:"from,omitempty"`
	Through    *calc.Date `json:"through,omitempty"`
	To         *string    `json:"to,omitempty"`
}

// StatementsSendInput mails every statement that has anything to tell.
type StatementsSendInput struct {
	From    *calc.Date `json:"from,omitempty"`
	Through *calc.Date `json:"through,omitempty"`
}

// BillingRunSendInput mails a run's invoices.
type BillingRunSendInput struct {
	BillingRunID ID `json:"billingRunId"`
}

// MailResendInput sends a mail again.
type MailResendInput struct {
	MailID ID      `json:"mailId"`
	To     *string `json:"to,omitempty"`
}

// ReadingRequestsSendInput asks for the readings that the bill dates up to Through still lack.
type ReadingRequestsSendInput struct {
	Through    *calc.Date `json:"through,omitempty"`
	CustomerID *ID        `json:"customerId,omitempty"`
}

// MailFilter narrows a list of mail.
type MailFilter struct {
	CustomerID *ID
	Kind       *MailKind
	Status     *MailStatus
	// NeedsAttention keeps the failed mail that has not been sent again.
	NeedsAttention bool
}

// MailRound is what came of mailing many customers at once.
type MailRound struct {
	Queued int
	// NoAddress could not be queued, and are listed as failed.
	NoAddress int
	// AlreadySent were left alone, because an earlier mail is sent or queued.
	AlreadySent int
}
