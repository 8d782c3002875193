package demo

import (
	"context"
	"fmt"

	"meterbook/internal/rental"
	"meterbook/internal/service"
)

// sampleMail queues some of the sample business's mail. It does nothing unless the service only shows its mail, so none can ever go out.
func sampleMail(ctx context.Context, svc *service.Service) error {
	if svc.MailSetup().Delivery != rental.DeliveryDemo {
		return nil
	}
	invoices, err := svc.View(ctx).InvoiceList(rental.InvoiceFilter{Reason: new(rental.ForCycle)}, rental.PageRequest{First: 3})
	if err != nil {
		return fmt.Errorf("choosing invoices to mail: %w", err)
	}
	for _, invoice := range invoices.Nodes {
		if _, err := svc.QueueInvoiceMail(ctx, rental.InvoiceSendInput{InvoiceID: invoice.ID}, nil); err != nil {
			return fmt.Errorf("inventing an invoice's mail: %w", err)
		}
	}
	if _, err := svc.QueueStatementMail(ctx, rental.StatementSendInput{CustomerID: invoices.Nodes[0].CustomerID}, nil); err != nil {
		return fmt.Errorf("inventing a statement's mail: %w", err)
	}
	if _, err := svc.QueueReadingRequests(ctx, rental.ReadingRequestsSendInput{}, nil); err != nil {
		return fmt.Errorf("inventing a request for readings: %w", err)
	}
	return nil
}
