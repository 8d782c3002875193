package resolvers

import (
	"context"

	"meterbook/graph/model"
	"meterbook/internal/rental"
)

func (contractResolver) Agreements(ctx context.Context, c *rental.Contract) ([]*rental.Agreement, error) {
	return follow(ctx, viewOf(ctx).Agreements(), c, func(c *rental.Contract) *rental.ID { return &c.ID })
}

func (companyResolver) AgreementTerms(ctx context.Context, company *rental.Company) (string, error) {
	return viewOf(ctx).AgreementTerms(company)
}

func (r mutationResolver) AgreementSign(ctx context.Context, in rental.AgreementSignInput, key *string) (*model.AgreementPayload, error) {
	return agreementPayload(r.svc.SignAgreement(ctx, in, key))
}

func (r mutationResolver) AgreementReissue(ctx context.Context, id rental.ID, key *string) (*model.AgreementPayload, error) {
	return agreementPayload(r.svc.ReissueAgreement(ctx, id, key))
}

func agreementPayload(agreement *rental.Agreement, err error) (*model.AgreementPayload, error) {
	refused, err := userErrors(err)
	return &model.AgreementPayload{Agreement: agreement, UserErrors: refused}, err
}
