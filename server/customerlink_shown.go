package server

import (
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// fields is a JSON object for the customer's page. Each value is picked by name, so that nothing
// which is later added to a noun reaches a customer by itself. web/src/customer/api.ts has the same shapes.
type fields map[string]any

// shownList gives an empty list, and not null, for no items.
func shownList[T any](items []T, show func(T) fields) []fields {
	list := make([]fields, len(items))
	for i, item := range items {
		list[i] = show(item)
	}
	return list
}

func shownAccount(a *rental.CustomerAccount, link *rental.CustomerLink, now rental.Time) fields {
	c := a.Company
	today := now.Date(c.Zone())
	return fields{
		"company": fields{
			"name": c.Name, "phone": c.Phone, "email": c.Email, "currency": c.Currency, "timeZone": c.TimeZone, "locale": c.Locale,
		},
		"customerName": a.Customer.Name,
		"today":        today,
		"expiresAt":    link.ExpiresAt.String(),
		"invoices":     shownList(a.Invoices, func(i *rental.Invoice) fields { return shownHeading(i, a.Open[i.ID], c.Money()) }),
		"meters": shownList(a.Meters, func(m *rental.CustomerMeter) fields {
			return fields{
				"id": m.MeterID.String(), "unitNumber": m.UnitNumber, "serial": m.Serial, "machine": m.Description, "site": m.SiteAddress,
				"name": m.Name, "precision": m.Precision, "lastCount": m.LastCount, "lastReadAt": m.LastReadAt.String(),
				"pending": m.Pending, "dueOn": m.DueOn, "wanted": m.Missing(today.AddDays(c.MostDaysToAskAhead())),
			}
		}),
	}
}

func shownHeading(i *rental.Invoice, open calc.Amount, currency calc.Currency) fields {
	return fields{
		"id": i.ID.String(), "number": i.Number, "kind": i.Kind, "issuedOn": i.IssuedOn, "dueOn": i.DueOn,
		"total": i.Total.Money(currency), "balanceDue": open.Money(currency),
	}
}

func shownInvoice(d *rental.InvoiceDocument) fields {
	i, currency := d.Invoice, d.Company.Money()
	shown := shownHeading(i, d.Open, currency)
	shown["contractNumber"], shown["poNumber"], shown["originalNumber"] = d.Contract.Number, i.PONumber, d.OriginalNumber
	shown["reversal"] = i.Reason == rental.ForReversal
	shown["subtotal"] = i.Subtotal.Money(currency)
	shown["taxes"] = shownList(rental.TaxTotals(i.Lines), func(t *rental.TaxTotal) fields {
		return fields{"code": t.Code, "percent": t.Percent, "tax": t.Tax.Money(currency)}
	})
	shown["charges"] = shownList(i.Charges, func(c *rental.Charge) fields {
		lines := slices.DeleteFunc(slices.Clone(i.Lines), func(l *rental.InvoiceLine) bool { return l.ChargeID != c.ID })
		return shownCharge(c, lines, currency)
	})
	return shown
}

// shownCharge takes its amount from the invoice's lines, which on a reversal are the charge's negated.
func shownCharge(c *rental.Charge, lines []*rental.InvoiceLine, currency calc.Currency) fields {
	amount := calc.SumOf(lines, func(l *rental.InvoiceLine) calc.Amount { return l.Amount })
	return fields{
		"kind": c.Kind, "description": c.Description, "amount": amount.Money(currency), "restatementCause": c.RestatementCause(),
		"periodStart": c.PeriodStart.String(), "periodEnd": c.PeriodEnd.String(),
		"readings": shownList(c.Readings(), func(r rental.ChargedReadings) fields {
			return fields{
				"unitNumber": r.UnitNumber, "meterOut": r.MeterOut, "meterIn": r.MeterIn,
				"outAt": r.OutAt.String(), "inAt": r.InAt.String(), "estimated": r.Estimated,
			}
		}),
		"lines": shownList(lines, func(l *rental.InvoiceLine) fields {
			return fields{"detail": l.Detail, "quantity": l.Quantity, "rate": l.Rate, "amount": l.Amount.Money(currency)}
		}),
		"steps": shownList(c.Steps(), func(s calc.CalculationStep) fields {
			return fields{"kind": s.Kind(), "label": s.Label(), "formula": s.Formula(), "value": s.Value()}
		}),
	}
}
