package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type mailResolver struct{}

// Mail implements graph.ResolverRoot.
func (*Resolver) Mail() graph.MailResolver { return mailResolver{} }

func (queryResolver) Mail(ctx context.Context, id rental.ID) (*rental.Mail, error) {
	return viewOf(ctx).Mails().Get(id)
}

func (queryResolver) Mails(ctx context.Context, filter *rental.MailFilter, first int, after *string) (*rental.MailConnection, error) {
	return viewOf(ctx).MailList(orZero(filter), pageOf(first, after))
}

func (r queryResolver) MailSetup(context.Context) (*rental.MailSetup, error) {
	return r.svc.MailSetup(), nil
}

func (mailResolver) Customer(ctx context.Context, m *rental.Mail) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), m, func(m *rental.Mail) *rental.ID { return &m.CustomerID })
}

func (mailResolver) Invoice(ctx context.Context, m *rental.Mail) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), m, recordOf(rental.InvoiceMail))
}

func (mailResolver) Contract(ctx context.Context, m *rental.Mail) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), m, recordOf(rental.AgreementMail))
}

func (mailResolver) Receipt(ctx context.Context, m *rental.Mail) (*rental.Receipt, error) {
	return follow(ctx, viewOf(ctx).Receipts(), m, recordOf(rental.ReceiptMail))
}

// recordOf gives the id of a mail's record, if the mail is of this kind.
func recordOf(kind rental.MailKind) func(*rental.Mail) *rental.ID {
	return func(m *rental.Mail) *rental.ID {
		if m.Kind != kind {
			return nil
		}
		return &m.RecordID
	}
}

func (invoiceResolver) Mails(ctx context.Context, i *rental.Invoice) ([]*rental.Mail, error) {
	return follow(ctx, viewOf(ctx).MailsOf(rental.InvoiceMail), i, func(i *rental.Invoice) *rental.ID { return &i.ID })
}

func (contractResolver) AgreementMails(ctx context.Context, c *rental.Contract) ([]*rental.Mail, error) {
	return follow(ctx, viewOf(ctx).MailsOf(rental.AgreementMail), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (receiptResolver) Mails(ctx context.Context, r *rental.Receipt) ([]*rental.Mail, error) {
	return follow(ctx, viewOf(ctx).MailsOf(rental.ReceiptMail), r, func(r *rental.Receipt) *rental.ID { return &r.ID })
}

func (runResolver) Mail(ctx context.Context, run *rental.BillingRun) (*rental.MailCounts, error) {
	return viewOf(ctx).RunMail(run.ID)
}

func (r mutationResolver) InvoiceSend(ctx context.Context, in rental.InvoiceSendInput, key *string) (*model.MailPayload, error) {
	return mailPayload(r.svc.QueueInvoiceMail(ctx, in, key))
}

func (r mutationResolver) AgreementSend(ctx context.Context, in rental.AgreementSendInput, key *string) (*model.MailPayload, error) {
	return mailPayload(r.svc.QueueAgreementMail(ctx, in, key))
}

func (r mutationResolver) ReceiptSend(ctx context.Context, in rental.ReceiptSendInput, key *string) (*model.MailPayload, error) {
	return mailPayload(r.svc.QueueReceiptMail(ctx, in, key))
}

func (r mutationResolver) StatementSend(ctx context.Context, in rental.StatementSendInput, key *string) (*model.MailPayload, error) {
	return mailPayload(r.svc.QueueStatementMail(ctx, in, key))
}

func (r mutationResolver) MailResend(ctx context.Context, in rental.MailResendInput, key *string) (*model.MailPayload, error) {
	return mailPayload(r.svc.ResendMail(ctx, in, key))
}

func (r mutationResolver) BillingRunSend(ctx context.Context, in rental.BillingRunSendInput, key *string) (*model.MailRoundPayload, error) {
	return mailRoundPayload(r.svc.QueueRunMail(ctx, in, key))
}

func (r mutationResolver) StatementsSend(ctx context.Context, in rental.StatementsSendInput, key *string) (*model.MailRoundPayload, error) {
	return mailRoundPayload(r.svc.QueueStatementsMail(ctx, in, key))
}

func (r mutationResolver) ReadingRequestsSend(
	ctx context.Context, in rental.ReadingRequestsSendInput, key *string,
) (*model.MailRoundPayload, error) {
	return mailRoundPayload(r.svc.QueueReadingRequests(ctx, in, key))
}

func (r mutationResolver) MailSettingsUpdate(ctx context.Context, in rental.MailSettingsUpdateInput, key *string) (*model.CompanyPayload, error) {
	company, err := r.svc.UpdateMailSettings(ctx, in, key)
	refused, err := userErrors(err)
	return &model.CompanyPayload{Company: company, UserErrors: refused}, err
}

func mailPayload(m *rental.Mail, err error) (*model.MailPayload, error) {
	refused, err := userErrors(err)
	return &model.MailPayload{Mail: m, UserErrors: refused}, err
}

func mailRoundPayload(round *rental.MailRound, err error) (*model.MailRoundPayload, error) {
	refused, err := userErrors(err)
	return &model.MailRoundPayload{Round: round, UserErrors: refused}, err
}
