// Package demo invents businesses: a small one to look at, and one of any size to measure.
// Every name and figure in them is made up.
package demo

import (
	"context"
	"errors"

	"github.com/shopspring/decimal"

	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
	"meterbook/internal/service"
)

const hour = rental.Day / 24

// start refuses a database that holds anything, and names the company.
func start(ctx context.Context, svc *service.Service, zone string) (*rental.Company, error) {
	switch empty, err := svc.IsEmpty(ctx); {
	case err != nil:
		return nil, err
	case !empty:
		return nil, errors.New("the database is not empty, and sample data must never mix with yours. Name a new one with --db")
	}
	return svc.UpdateCompany(ctx, rental.CompanyUpdateInput{
		Name: new("Larkspur Equipment (sample)"), Address: new("400 Quarry Road\nMillbrook, TX 75999"),
		Email: new("accounts@larkspur.example"), Phone: new("(214) 555-0100"), TimeZone: &zone, Locale: new("en-US"), GraceMinutes: new(60),
		TaxCodes: []rental.TaxCode{{Code: "TX", Name: "Sales tax", Percent: number("8.25")}}, DefaultTaxCode: new("TX"),
		InvoiceFooter: new("This is a sample invoice. The business, its customers and its figures are invented."),
	}, nil)
}

func number(text string) decimal.Decimal { return decimal.RequireFromString(text) }

func whole(n int) decimal.Decimal { return decimal.NewFromInt(int64(n)) }

// open drafts a contract and sends it out at the book's time.
func open(b *billing.Book, in rental.ContractInput, deposit *rental.TenderInput) (*rental.Contract, error) {
	c, err := b.Create(in)
	if err != nil {
		return nil, err
	}
	return b.Open(rental.ContractOpenInput{ContractID: c.ID, Deposit: deposit})
}

// advance records a reading that is some usage on from the meter's count.
func advance(b *billing.Book, meter rental.ID, used decimal.Decimal, source rental.ReadingSource) error {
	_, err := b.Record(meter, rental.ReadingInput{Value: b.Meters[meter].Current.Add(used), Source: source})
	return err
}

// pay settles what a contract owes.
func pay(b *billing.Book, c *rental.Contract, method string) error {
	due := c.BalanceDue()
	if due <= 0 {
		return nil
	}
	_, err := b.Pay(rental.PaymentInput{
		ContractID: c.ID, InvoiceID: c.LastInvoiceID, Kind: rental.Paid, Amount: due.Money(b.Company.Money()).Decimal(), Method: method,
	})
	return err
}

func today(b *billing.Book) calc.Date { return b.Now.Date(b.Company.Zone()) }
