package rental

import (
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
)

// BillingRunStatus says whether a run is still going.
type BillingRunStatus string

// The statuses of a run.
const (
	RunRunning  BillingRunStatus = "RUNNING"
	RunFinished BillingRunStatus = "FINISHED"
	RunStopped  BillingRunStatus = "STOPPED"
)

// BillingRunStartInput says what a run is to do. Through defaults to today.
type BillingRunStartInput struct {
	Through *calc.Date `json:"through,omitzero"`
	DryRun  bool       `json:"dryRun,omitzero"`
}

// BillingRun is one pass over the contracts that were due when it started.
type BillingRun struct {
	ID     ID
	Status BillingRunStatus
	// Through is the last bill date that the run covers.
	Through calc.Date
	// DryRun works everything out and posts nothing.
	DryRun    bool
	StartedAt Time
	StartedBy string
	EndedAt   *Time

	ContractsDue int
	// ContractsDone counts those of ContractsDue that the run has been through.
	ContractsDone int
	// ContractsHeld were due too, but on hold.
	ContractsHeld int
	InvoiceCount  int
	Total         calc.Amount
	// ExceptionCount counts the contracts that could not be billed up to date.
	ExceptionCount int
}

// Count adds what became of some of the run's contracts, and ends it with the last of them.
func (r *BillingRun) Count(contracts int, results []*BillingRunResult, now Time) {
	for _, result := range results {
		r.InvoiceCount, r.Total = r.InvoiceCount+result.InvoiceCount, calc.Sum(r.Total, result.Total)
		if result.Code != "" {
			r.ExceptionCount++
		}
	}
	if r.ContractsDone += contracts; r.Status == RunRunning && r.ContractsDone == r.ContractsDue {
		r.Status, r.EndedAt = RunFinished, &now
	}
}

// InvoicesInAPDF bounds the memory that printing a run takes, since a PDF is put together there.
const InvoicesInAPDF = 1000

// PDFParts is how many files the run's invoices fill.
func (r *BillingRun) PDFParts() int {
	if r.DryRun {
		return 0
	}
	return (r.InvoiceCount + InvoicesInAPDF - 1) / InvoicesInAPDF
}

// BillingRunResult is what a run did with one contract.
type BillingRunResult struct {
	RunID         ID
	ContractID    ID
	InvoiceCount  int
	Total         calc.Amount
	LastInvoiceID *ID
	// Code and Message are empty for a contract that is billed up to date.
	Code    refusal.Code
	Message string
}

// Add counts an invoice. That of a dry run has no id worth keeping.
func (r *BillingRunResult) Add(invoice *Invoice, dryRun bool) {
	r.InvoiceCount, r.Total = r.InvoiceCount+1, calc.Sum(r.Total, invoice.Total)
	if !dryRun {
		r.LastInvoiceID = new(invoice.ID) // a pointer into the invoice would keep all of it, and its charges
	}
}

// BillingException is why a contract could not be billed.
type BillingException struct {
	Code    refusal.Code
	Message string
}

// Exception is nil for a contract that is billed up to date.
func (r *BillingRunResult) Exception() *BillingException {
	if r.Code == "" {
		return nil
	}
	return &BillingException{r.Code, r.Message}
}

// The pages and edges of runs and their results.
//
//nolint:revive // one comment serves them all
type (
	BillingRunConnection       = Connection[BillingRun]
	BillingRunEdge             = Edge[BillingRun]
	BillingRunResultConnection = Connection[BillingRunResult]
	BillingRunResultEdge       = Edge[BillingRunResult]
)
