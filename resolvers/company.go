package resolvers

import (
	"context"

	"meterbook/graph"
	"meterbook/graph/model"
	"meterbook/internal/rental"
)

type companyResolver struct{ *Resolver }

// Company implements graph.ResolverRoot.
func (r *Resolver) Company() graph.CompanyResolver { return companyResolver{r} }

func (queryResolver) Company(ctx context.Context) (*rental.Company, error) {
	return viewOf(ctx).Company()
}

func (companyResolver) NextInvoiceNumber(ctx context.Context, _ *rental.Company) (int, error) {
	return viewOf(ctx).NextInvoiceNumber()
}

func (companyResolver) Locale(_ context.Context, company *rental.Company) (string, error) {
	return string(company.Locale), nil
}

func (r mutationResolver) CompanyUpdate(ctx context.Context, input rental.CompanyUpdateInput, key *string) (*model.CompanyPayload, error) {
	return companyPayload(r.svc.UpdateCompany(ctx, input, key))
}

func companyPayload(company *rental.Company, err error) (*model.CompanyPayload, error) {
	refused, err := userErrors(err)
	return &model.CompanyPayload{Company: company, UserErrors: refused}, err
}

func deletePayload(id *rental.ID, err error) (*model.DeletePayload, error) {
	refused, err := userErrors(err)
	return &model.DeletePayload{DeletedID: id, UserErrors: refused}, err
}
