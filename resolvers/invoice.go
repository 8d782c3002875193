package resolvers

import (
	"context"

	"github.com/shopspring/decimal"

	"meterbook/graph"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

type invoiceResolver struct{ *Resolver }

// Invoice implements graph.ResolverRoot.
func (r *Resolver) Invoice() graph.InvoiceResolver { return invoiceResolver{r} }

type invoiceLineResolver struct{ *Resolver }

// InvoiceLine implements graph.ResolverRoot.
func (r *Resolver) InvoiceLine() graph.InvoiceLineResolver { return invoiceLineResolver{r} }

func (queryResolver) Invoice(ctx context.Context, id *rental.ID, number *string) (*rental.Invoice, error) {
	return viewOf(ctx).FindInvoice(id, number)
}

func (queryResolver) Invoices(
	ctx context.Context, filter *rental.InvoiceFilter, first int, after *string,
) (*rental.InvoiceConnection, error) {
	return viewOf(ctx).InvoiceList(orZero(filter), pageOf(first, after))
}

func (invoiceResolver) Contract(ctx context.Context, i *rental.Invoice) (*rental.Contract, error) {
	return follow(ctx, viewOf(ctx).Contracts(), i, func(i *rental.Invoice) *rental.ID { return &i.ContractID })
}

func (invoiceResolver) Customer(ctx context.Context, i *rental.Invoice) (*rental.Customer, error) {
	return follow(ctx, viewOf(ctx).Customers(), i, func(i *rental.Invoice) *rental.ID { return &i.CustomerID })
}

func (invoiceResolver) Original(ctx context.Context, i *rental.Invoice) (*rental.Invoice, error) {
	return follow(ctx, viewOf(ctx).Invoices(), i, func(i *rental.Invoice) *rental.ID { return i.OriginalID })
}

func (invoiceResolver) Lines(ctx context.Context, i *rental.Invoice) ([]*rental.InvoiceLine, error) {
	if i.Lines != nil {
		return i.Lines, nil
	}
	return follow(ctx, viewOf(ctx).InvoiceLines(), i, func(i *rental.Invoice) *rental.ID { return &i.ID })
}

func (invoiceResolver) Charges(ctx context.Context, i *rental.Invoice) ([]*rental.Charge, error) {
	if i.Charges != nil {
		return i.Charges, nil
	}
	charges := viewOf(ctx).InvoiceCharges()
	if i.Reason == rental.ForReversal {
		charges = viewOf(ctx).CreditedCharges()
	}
	return follow(ctx, charges, i, func(i *rental.Invoice) *rental.ID { return &i.ID })
}

func (r invoiceResolver) Taxes(ctx context.Context, i *rental.Invoice) ([]*rental.TaxTotal, error) {
	lines, err := r.Lines(ctx, i)
	return rental.TaxTotals(lines), err
}

func openAmount(ctx context.Context, i *rental.Invoice) (calc.Amount, error) {
	open, err := follow(ctx, viewOf(ctx).OpenAmounts(), i, invoiceContract)
	return open[i.ID], err
}

func (invoiceResolver) BalanceDue(ctx context.Context, i *rental.Invoice) (*decimal.Decimal, error) {
	open, err := openAmount(ctx, i)
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, open)
}

func (invoiceResolver) Paid(ctx context.Context, i *rental.Invoice) (*decimal.Decimal, error) {
	open, err := openAmount(ctx, i)
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, calc.Sum(max(i.Total, 0), open.Neg()))
}

func (invoiceResolver) Overdue(ctx context.Context, i *rental.Invoice) (bool, error) {
	company, err := viewOf(ctx).Company()
	if err != nil {
		return false, err
	}
	open, err := openAmount(ctx, i)
	return open > 0 && i.DueOn < viewOf(ctx).Now.Date(company.Zone()), err
}

func (invoiceResolver) Payments(ctx context.Context, i *rental.Invoice) ([]*rental.Payment, error) {
	all, err := follow(ctx, viewOf(ctx).PaymentsOf(), i, invoiceContract)
	return keeping(all, func(p *rental.Payment) bool { return pointsAt(p.InvoiceID, i.ID) }), err
}

func (invoiceResolver) CreditNotes(ctx context.Context, i *rental.Invoice) ([]*rental.Invoice, error) {
	return revisionsOf(ctx, i, func(reason rental.InvoiceReason) bool { return reason != rental.ForReplacement })
}

func (invoiceResolver) Replacements(ctx context.Context, i *rental.Invoice) ([]*rental.Invoice, error) {
	return revisionsOf(ctx, i, func(reason rental.InvoiceReason) bool { return reason == rental.ForReplacement })
}

func revisionsOf(ctx context.Context, i *rental.Invoice, wanted func(rental.InvoiceReason) bool) ([]*rental.Invoice, error) {
	all, err := follow(ctx, viewOf(ctx).Revisions(), i, invoiceContract)
	return keeping(all, func(o *rental.Invoice) bool { return wanted(o.Reason) && *o.OriginalID == i.ID }), err
}

func (invoiceResolver) Credited(ctx context.Context, i *rental.Invoice) (*decimal.Decimal, error) {
	revisions, err := follow(ctx, viewOf(ctx).Revisions(), i, invoiceContract)
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, i.CreditedBy(revisions))
}

func (invoiceResolver) WrittenOff(ctx context.Context, i *rental.Invoice) (*decimal.Decimal, error) {
	adjustments, err := follow(ctx, viewOf(ctx).AdjustmentsOf(), i, invoiceContract)
	if err != nil {
		return nil, err
	}
	return decimalOf(ctx, i.WrittenOffBy(adjustments))
}

func invoiceContract(i *rental.Invoice) *rental.ID { return &i.ContractID }

func (invoiceLineResolver) Charge(ctx context.Context, l *rental.InvoiceLine) (*rental.Charge, error) {
	return follow(ctx, viewOf(ctx).Charges(), l, func(l *rental.InvoiceLine) *rental.ID { return &l.ChargeID })
}

func (invoiceLineResolver) Equipment(ctx context.Context, l *rental.InvoiceLine) (*rental.Equipment, error) {
	return follow(ctx, viewOf(ctx).Equipment(), l, func(l *rental.InvoiceLine) *rental.ID { return l.EquipmentID })
}

func (invoiceLineResolver) ProductClass(ctx context.Context, l *rental.InvoiceLine) (*rental.ProductClass, error) {
	return follow(ctx, viewOf(ctx).ProductClasses(), l, func(l *rental.InvoiceLine) *rental.ID { return l.ClassID })
}
