package batch

import (
	"errors"
	"fmt"
	"time"

	"meterbook/internal/access"
	"meterbook/internal/billing"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Source is a row's place in its file, which is the same in every import of that file.
type Source struct {
	Sheet string
	Line  int
	Meter rental.ID
}

// SourceOf gives the zero Source for a keyed or unmatched row.
func SourceOf(row *rental.BatchRow) Source {
	if row.Line == nil || row.MeterID == nil {
		return Source{}
	}
	return Source{row.Sheet, *row.Line, *row.MeterID}
}

// Pass puts rows to books. A check and a posting differ only in whether the book is saved.
type Pass struct {
	Batch *rental.ReadingBatch
	// Done gives the batch that posted a row from the same file before.
	Done map[Source]rental.ID
	// Posting holds back the rows that the book's actor may not post.
	Posting bool

	book  *billing.Book
	zone  *time.Location
	days  dayEnds
	pools poolLines
}

// Run judges a copy of each row, and gives the book with the good ones in it. A row that is refused
// halfway, as when its reading fits but its charge does not, spoils the book: Run then loads another
// and goes over the rest again.
func (p Pass) Run(rows []*rental.BatchRow, load func() (*billing.Book, error)) ([]*rental.BatchRow, *billing.Book, error) {
	spoilers := map[int]*rental.BatchRow{}
	for {
		book, err := load()
		if err != nil {
			return nil, nil, err
		}
		p.open(book)
		judged, before := make([]*rental.BatchRow, len(rows)), len(spoilers)
		for i, row := range rows {
			judged[i] = spoilers[i]
			if judged[i] != nil {
				continue
			}
			judged[i], p.pools.later = new(*row), rows[i+1:]
			events := len(book.New.Events)
			if err := p.judge(judged[i]); err != nil {
				return nil, nil, err
			}
			if judged[i].Status != rental.RowReady && len(book.New.Events) > events {
				spoilers[i] = judged[i]
			}
		}
		if len(spoilers) == before {
			return judged, book, p.grantLeftOver()
		}
	}
}

// Preview fills in Running for the rows of a page. All are the batch's open rows for the book's meters, in posting order.
func (p Pass) Preview(book *billing.Book, all, page []*rental.BatchRow) error {
	p.open(book)
	shown := map[int]*rental.BatchRow{}
	for _, row := range page {
		shown[row.Position] = row
	}
	pooled := map[*rental.ContractMeter][]*rental.BatchRow{}
	for i, row := range all {
		p.pools.later = all[i+1:]
		// A warning is shown with the charge that confirming it would bring.
		row.Confirmed = true
		if err := p.judge(row); err != nil {
			return err
		}
		onPage, priced := shown[row.Position], book.Billing(*row.MeterID)
		switch {
		case onPage == nil || priced == nil || row.Action != rental.RecordRow:
		case priced.IsPool():
			pooled[priced] = append(pooled[priced], onPage)
		default:
			// A period that cannot be priced has no figure here. Billing it says why.
			onPage.Running, _ = book.Running(priced.ID)
		}
	}
	for pool, rows := range pooled {
		running, _ := book.Running(pool.ID)
		for _, row := range rows {
			row.Running = running
		}
	}
	return nil
}

func (p *Pass) open(book *billing.Book) {
	p.book = book
	p.zone = book.Company.Zone()
	p.days = dayEnds{}
	p.pools = poolLines{reversed: map[rental.ID]*poolReversal{}}
}

// held stops a row for a reason that the batch finds, not the book.
type held struct {
	status      rental.BatchRowStatus
	problem     rental.ImportProblem
	cause, cure string
}

func (h *held) Error() string { return h.cause }

func exception(problem rental.ImportProblem, cure, format string, args ...any) error {
	return &held{rental.RowException, problem, fmt.Sprintf(format, args...), cure}
}

func repeat(format string, args ...any) error {
	return &held{status: rental.RowRepeat, cause: fmt.Sprintf(format, args...)}
}

var problems = map[refusal.Code]rental.ImportProblem{
	refusal.ReadingTooLow: rental.LowerReading, refusal.ReadingTooHigh: rental.ConflictingReading,
	refusal.NeedsConfirmation: rental.ImplausibleJump,
}

// judge sets a row's status and outcome. It fails only on an internal error.
func (p *Pass) judge(row *rental.BatchRow) error {
	if row.MeterID == nil || row.Unread {
		return nil
	}
	row.Status, row.RowOutcome = rental.RowReady, rental.RowOutcome{}
	err := p.apply(row)
	if h, ok := errors.AsType[*held](err); ok {
		row.Status, row.Cause, row.Cure = h.status, h.cause, h.cure
		if h.problem != "" {
			row.Problem = &h.problem
		}
		return nil
	}
	refused := refusal.From(err)
	if refused == nil {
		return err
	}
	status, problem := rental.RowException, rental.RuleRefused
	if known, ok := problems[refused.Code]; ok {
		problem = known
	}
	if refused.Code == refusal.NeedsConfirmation && !row.Confirmed {
		status = rental.RowWarning
	}
	cause, cure := CauseAndCure(refused.Message)
	if problem == rental.LowerReading && row.Reason == nil {
		cure = "Correct the row, mark it as a rollover or a new meter, or correct the earlier reading."
		if p.source() == rental.FromTelematics {
			cure += " If the tracker counts from 0, give the meter a tracker offset."
		}
	}
	hold(row, status, problem, cause, cure)
	return nil
}

func (p *Pass) apply(row *rental.BatchRow) error {
	m := p.book.Meters[*row.MeterID]
	if m == nil {
		return exception(rental.UnknownMeter, "Name another meter.", "There is no meter %d.", *row.MeterID)
	}
	if row.EquipmentText() == "" && m.EquipmentID != nil {
		row.UnitNumber, row.MeterText = p.book.Equipment[*m.EquipmentID].UnitNumber, m.Name
	}
	if earlier, done := p.Done[SourceOf(row)]; done {
		return repeat("Batch %d posted this line of the same file.", earlier)
	}
	billed := row.Action != rental.RecordRow || row.Estimated || row.ServiceCredits.Sign() > 0
	if billed && p.Posting && !p.book.Actor.Role.Includes(access.RoleBilling) {
		return exception(rental.RuleRefused,
			"Ask someone with that role to post the batch.", "Charges, reversals, service credits and estimates need the BILLING role.")
	}
	switch row.Action {
	case rental.AssessRow:
		return p.assess(row, m)
	case rental.ReverseRow:
		return p.reverse(row, m)
	default:
		if _, err := p.record(row, m, ""); err != nil {
			return err
		}
		return p.grant(row, m)
	}
}

func (p *Pass) grant(row *rental.BatchRow, m *rental.Meter) error {
	if row.ServiceCredits.IsZero() {
		return nil
	}
	priced, err := p.billing(m)
	if err == nil {
		_, err = p.book.Grant(rental.ServiceCreditInput{
			ContractMeterID: priced.ID,
			Units:           row.ServiceCredits,
			Note:            fmt.Sprintf("Batch %d", p.Batch.ID),
		})
	}
	return err
}

func (p *Pass) billing(m *rental.Meter) (*rental.ContractMeter, error) {
	if priced := p.book.Billing(m.ID); priced != nil {
		return priced, nil
	}
	return nil, exception(rental.RuleRefused, "Put it on a contract, or drop the row.", "No contract bills the meter %s.", m.Name)
}
