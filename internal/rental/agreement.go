package rental

import (
	"strings"

	"meterbook/internal/refusal"
)

// maxAgreementTerms is about five printed pages.
const maxAgreementTerms = 30_000

// Agreement is a contract as it was put before the customer. It takes a signature once, and otherwise never changes.
type Agreement struct {
	ContractID ID
	// Version counts from 1. A contract that has changed can be issued again, as the next version.
	Version  int
	IssuedAt Time
	IssuedBy string
	Offer    Offer `json:"-"`

	// SignedAt is nil, and the rest empty, unless it was signed on the screen.
	SignedAt   *Time
	SignerName string
	Signature  Signature `json:"-"`
	// WitnessedBy is the user whose screen it was.
	WitnessedBy string
}

// AgreementSignInput signs a contract's latest agreement.
type AgreementSignInput struct {
	ContractID ID      `json:"contractId"`
	SignerName string  `json:"signerName"`
	Strokes    [][]int `json:"strokes"`
}

// Sign adds the signature that was drawn.
func (a *Agreement) Sign(in AgreementSignInput, witness string, now Time) error {
	if a.SignedAt != nil {
		return refusal.New(refusal.WrongStatus, "contractId",
			"%s has signed this agreement, and it cannot change. Issue it again to have a new one signed.", a.SignerName)
	}
	a.SignedAt, a.WitnessedBy = &now, witness
	a.SignerName, a.Signature = strings.TrimSpace(in.SignerName), in.Strokes
	return refusal.First(Required("signerName", a.SignerName), a.Signature.check("strokes"))
}

// CheckAgreementTerms accepts the company's terms of hire, which may be empty.
func CheckAgreementTerms(field, wording string) error {
	return checkText(field, wording, maxAgreementTerms)
}

// OfferDocument is all that is printed on an agreement or a quote.
type OfferDocument struct {
	// Agreement has a version of 0 if it is not stored, but made from the contract as it stands.
	*Agreement
	// Company is the version that the offer names, and Terms its terms of hire.
	Company *Company
	Terms   string
	Paper   PaperSize
	// Draft says that the contract has not gone out.
	Draft bool
}
