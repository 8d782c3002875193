package demo

import (
	"slices"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// accounts are the cases that the office meets: a cheque for several invoices that bounces, money on account,
// a goodwill credit and a write-off.
func (s *story) accounts() {
	// Nothing is stored yet, so the book holds all of every account.
	s.book.Accounts = map[rental.ID]*rental.Account{}
	for _, id := range s.customers {
		s.book.Accounts[id] = &rental.Account{}
	}

	var bounced *rental.AccountChange
	s.at(s.ago(12, 10), func() (err error) {
		bounced, err = s.book.RecordReceipt(s.cheque(ironwood, 2500, "20417"))
		return err
	})
	s.at(s.ago(8, 9), func() error {
		_, err := s.book.VoidReceipt(rental.ReceiptVoidInput{ReceiptID: bounced.Receipt.ID, Reason: "Returned by the bank"})
		return err
	})
	s.at(s.now, func() error {
		_, err := s.book.RecordReceipt(s.cheque(ironwood, 1500, "20431"))
		return err
	})
	s.at(s.ago(2, 11), func() error {
		advance := s.cheque(foxglove, 400, "883")
		advance.Allocations = []rental.AllocationInput{}
		_, err := s.book.RecordReceipt(advance)
		return err
	})
	s.at(s.now, func() error {
		invoice := s.lastInvoice(heron)
		if invoice == nil {
			return nil
		}
		return s.book.CreditInvoice(rental.InvoiceCreditInput{InvoiceID: invoice.ID, Amount: new(whole(50)), Reason: "Goodwill: delivered a day late"})
	})
	s.at(s.now, s.writeOffALittle)
}

func (s *story) cheque(customer, amount int, number string) rental.ReceiptInput {
	return rental.ReceiptInput{CustomerID: s.customers[customer], Amount: whole(amount), Method: s.book.Company.Locale.Spell("Cheque"), Reference: number}
}

func (s *story) lastInvoice(customer int) *rental.Invoice {
	for _, i := range slices.Backward(s.book.New.Invoices) {
		if i.CustomerID == s.customers[customer] && i.Subtotal > 0 {
			return i
		}
	}
	return nil
}

// writeOffALittle gives up a disputed part of the slow payer's latest invoice.
func (s *story) writeOffALittle() error {
	const disputed calc.Amount = 2500
	invoice := s.lastInvoice(ironwood)
	if invoice == nil || s.book.Contracts[invoice.ContractID].BalanceDue() < disputed {
		return nil
	}
	amount := decimal.New(int64(disputed), -2)
	_, err := s.book.WriteOff(rental.WriteOffInput{ContractID: &invoice.ContractID, Amount: &amount, Reason: "Disputed, and too small to chase"})
	return err
}
