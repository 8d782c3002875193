package service

import (
	"context"
	"fmt"
	"strings"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

func wantForOffer(contractID rental.ID) db.Want {
	return db.Want{Contracts: ids{contractID}, Catalog: true, HistoryOf: ids{contractID}}
}

// issueAgreement stores a contract as it stands in the book, as one version of its agreement.
func (w *work) issueAgreement(b *billing.Book, c *rental.Contract, version int) (*rental.Agreement, error) {
	offer, err := b.Offer(c)
	if err != nil {
		return nil, err
	}
	agreement := &rental.Agreement{ContractID: c.ID, Version: version, IssuedAt: w.now, IssuedBy: w.actor.Name, Offer: *offer}
	return agreement, while("storing the agreement", w.tx.AddAgreement(agreement))
}

// ReissueAgreement stores an open contract as it now stands, as the next version of its agreement.
func (s *Service) ReissueAgreement(ctx context.Context, id rental.ID, key *string) (*rental.Agreement, error) {
	input := map[string]any{"contractId": id}
	return editWith(ctx, s, "agreementReissue", key, input, wantForOffer(id), func(w *work, b *billing.Book) (*rental.Agreement, error) {
		c, latest, err := w.latestAgreement(b, id)
		if err != nil {
			return nil, err
		}
		version := 1
		if latest != nil {
			version = latest.Version + 1
		}
		b.NoteAgreement(c, fmt.Sprintf("Agreement issued as version %d", version))
		return w.issueAgreement(b, c, version)
	})
}

// SignAgreement adds a signature to an open contract's latest agreement. A contract that has none is first given one.
func (s *Service) SignAgreement(ctx context.Context, in rental.AgreementSignInput, key *string) (*rental.Agreement, error) {
	want := wantForOffer(in.ContractID)
	return editWith(ctx, s, "agreementSign", key, in, want, func(w *work, b *billing.Book) (*rental.Agreement, error) {
		c, agreement, err := w.latestAgreement(b, in.ContractID)
		if err == nil && agreement == nil {
			agreement, err = w.issueAgreement(b, c, 1)
		}
		if err != nil {
			return nil, err
		}
		if err := agreement.Sign(in, w.actor.Name, w.now); err != nil {
			return nil, err
		}
		b.NoteAgreement(c, "Agreement signed by "+agreement.SignerName)
		return agreement, while("storing the signature", w.tx.SaveSignature(agreement))
	})
}

// latestAgreement finds an open contract and its agreement, which is nil if it moved in or opened under an earlier release.
func (w *work) latestAgreement(b *billing.Book, contractID rental.ID) (*rental.Contract, *rental.Agreement, error) {
	c, err := b.Contract(contractID, rental.Open)
	if err != nil {
		return nil, nil, err
	}
	agreement, err := w.tx.Agreement(c.ID, 0)
	return c, agreement, while("reading the agreement", err)
}

// changeAgreementTerms points the company at a new wording. The old one stays, for the agreements that were issued with it.
func (w *work) changeAgreementTerms(company *rental.Company, given *string) error {
	if given == nil {
		return nil
	}
	wording := strings.TrimSpace(*given)
	if err := rental.CheckAgreementTerms("agreementTerms", wording); err != nil {
		return err
	}
	was, err := w.tx.AgreementTerms(company)
	if err == nil && wording != was {
		company.AgreementTermsID, err = w.tx.AddAgreementTerms(wording)
	}
	return while("storing the terms of hire", err)
}
