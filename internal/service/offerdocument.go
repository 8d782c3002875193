package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// AgreementDocument gathers what is printed on one version of a contract's agreement, or on the latest for 0.
// A contract with no stored agreement, such as a draft, is printed as it stands.
func (s *Service) AgreementDocument(ctx context.Context, contractID rental.ID, version int64) (d *rental.OfferDocument, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		agreement, err := tx.Agreement(contractID, version)
		switch {
		case err != nil:
			return while("reading the agreement", err)
		case agreement != nil:
			d, err = offerDocument(tx, agreement)
		case version != 0:
			return refusal.New(refusal.NotFound, "version", "The agreement has no version %d. Leave it out for the latest.", version)
		default:
			d, err = s.offerAsItStands(tx, contractID, func(b *billing.Book) (*rental.Contract, error) {
				return b.Contract(contractID, rental.Draft, rental.Open, rental.Ended)
			})
		}
		return err
	})
	return d, err
}

// QuoteDocument gathers what is printed on the quote for a draft or an open rental.
func (s *Service) QuoteDocument(ctx context.Context, contractID rental.ID) (d *rental.OfferDocument, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		d, err = s.offerAsItStands(tx, contractID, func(b *billing.Book) (*rental.Contract, error) {
			_, err := b.EstimateHire(rental.ContractEstimateInput{ContractID: contractID}) // says why there can be no quote
			return b.Contracts[contractID], err
		})
		return err
	})
	return d, err
}

func (s *Service) offerAsItStands(
	tx *db.Tx, contractID rental.ID, find func(*billing.Book) (*rental.Contract, error),
) (*rental.OfferDocument, error) {
	b, err := tx.ReadBook(wantForOffer(contractID), s.Now(), ActorOf(tx.Context()))
	if err != nil {
		return nil, err
	}
	c, err := find(b)
	if err != nil {
		return nil, err
	}
	if c.OldInvoice() != nil {
		return nil, refusal.New(refusal.WrongStatus, "id", "%s is an invoice that moved in, which has no agreement. Print a statement.", c.Number)
	}
	if c.IsSale() {
		return nil, refusal.New(refusal.WrongStatus, "id", "%s is a sale, which has no agreement. Print its invoice.", c.Number)
	}
	offer, err := b.Offer(c)
	if err != nil {
		return nil, err
	}
	d, err := offerDocument(tx, &rental.Agreement{ContractID: c.ID, IssuedAt: b.Now, Offer: *offer})
	if err != nil {
		return nil, err
	}
	d.Draft = c.Status == rental.Draft
	return d, nil
}

func offerDocument(tx *db.Tx, agreement *rental.Agreement) (*rental.OfferDocument, error) {
	company, err := tx.CompanyVersion(agreement.Offer.CompanyVersion)
	if err != nil {
		return nil, while("reading the company of "+agreement.Offer.Number, err)
	}
	terms, err := tx.AgreementTerms(company)
	if err != nil {
		return nil, while("reading the terms of hire of "+agreement.Offer.Number, err)
	}
	return &rental.OfferDocument{Agreement: agreement, Company: company, Terms: terms, Paper: company.PaperSize}, nil
}
