package service

import (
	"context"
	"slices"

	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Company gives the current settings.
func (s *Service) Company(ctx context.Context) (*rental.Company, error) { return s.View(ctx).Company() }

// UpdateCompany stores a new version of the settings.
func (s *Service) UpdateCompany(ctx context.Context, in rental.CompanyUpdateInput, key *string) (*rental.Company, error) {
	return write(ctx, s, "companyUpdate", key, in, func(w *work) (*rental.Company, error) {
		was, err := w.tx.LockSetUp()
		if err != nil {
			return nil, err
		}
		company := new(*was)
		w.subject = "company"
		if err := company.Change(in); err != nil {
			return nil, err
		}
		if err := w.keepCurrency(was, company); err != nil {
			return nil, err
		}
		if err := w.keepTaxCodes(was, company); err != nil {
			return nil, err
		}
		if err := w.changeAgreementTerms(company, in.AgreementTerms); err != nil {
			return nil, err
		}
		if err := w.startInvoicesAt(in.NextInvoiceNumber); err != nil {
			return nil, err
		}
		return company, w.tx.AddCompanyVersion(company)
	})
}

func (w *work) keepCurrency(was, company *rental.Company) error {
	if company.Currency == was.Currency {
		return nil
	}
	user, err := w.tx.CurrencyUser()
	if user != "" {
		return refusal.New(refusal.WrongStatus, "currency",
			"The prices of %s are in %s, and nothing converts them. Set the currency before there are classes, plans or contracts.",
			user, was.Currency)
	}
	return err
}

func (w *work) keepTaxCodes(was, company *rental.Company) error {
	for _, old := range was.TaxCodes {
		if slices.ContainsFunc(company.TaxCodes, func(t rental.TaxCode) bool { return t.Code == old.Code }) {
			continue
		}
		switch user, err := w.tx.TaxCodeUser(old.Code); {
		case err != nil:
			return err
		case user != "":
			return refusal.New(refusal.WrongStatus, "taxCodes",
				"%s is used by %s. Keep it in the list; its name and percent may change.", old.Code, user)
		}
	}
	return nil
}

func (w *work) startInvoicesAt(next *int) error {
	if next == nil {
		return nil
	}
	set, err := w.tx.SetNextInvoiceNumber(*next)
	if err == nil && !set {
		return refusal.New(refusal.WrongStatus, "nextInvoiceNumber",
			"Invoices have been posted, and their numbers must have no gap. Leave it out.")
	}
	return err
}
