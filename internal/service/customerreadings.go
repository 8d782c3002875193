package service

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/db"
	"meterbook/internal/access"
	"meterbook/internal/batch"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxCustomerReadings = 1000

var countSyntax = regexp.MustCompile(`^\d{1,15}(\.\d{1,4})?$`)

// isCount reports whether a dial with so many decimals can show a text.
func isCount(text string, precision int) bool {
	_, decimals, _ := strings.Cut(text, ".")
	return countSyntax.MatchString(text) && len(strings.TrimRight(decimals, "0")) <= precision
}

// TakeCustomerReadings adds a customer's counts to a pending batch. If it doubts any of them, it takes none.
func (s *Service) TakeCustomerReadings(
	ctx context.Context, link *rental.CustomerLink, in rental.CustomerReadingsInput,
) ([]rental.ReadingDoubt, error) {
	if len(in.Readings) == 0 || len(in.Readings) > maxCustomerReadings {
		return nil, refusal.Invalid("readings", "Enter at least one reading, and at most %d at a time.", maxCustomerReadings)
	}
	// Keys and users have names in lower case, so none can share this one. It has no role.
	ctx = WithActor(ctx, access.Actor{Name: "Link " + link.ID.String()})
	check := &customerReadings{link: link, in: in, now: s.Now()}
	if err := s.read(ctx, check.judge); err != nil {
		return nil, while("checking a customer's readings", err)
	}
	if len(check.doubts) > 0 || len(check.rows) == 0 {
		return check.doubts, nil
	}
	_, err := write(ctx, s, "customerReadingsGive", nil, in, func(w *work) (bool, error) {
		err := w.addCustomerRows(check.rows, check.company)
		customerRecord.actedOn(w, link.CustomerID)
		return true, err
	})
	return nil, err
}

// customerReadings puts one customer's counts through the checks of a keyed batch.
type customerReadings struct {
	link    *rental.CustomerLink
	in      rental.CustomerReadingsInput
	now     rental.Time
	company *rental.Company
	// rows and doubts are the outcome. A count that the meter already has is in neither.
	rows   []*rental.BatchRow
	doubts []rental.ReadingDoubt
}

func (c *customerReadings) judge(tx *db.Tx) (err error) {
	c.company, err = tx.Company()
	if err != nil {
		return err
	}
	rows, err := c.uncheckedRows(tx)
	if err != nil || len(rows) == 0 {
		return err
	}
	var want db.Want
	want.Meters, want.Since, want.History = batch.Needs(rows, c.company.Zone(), c.now)
	pass := batch.Pass{Batch: &rental.ReadingBatch{Format: rental.Keyed, FromCustomers: true}}
	judged, _, err := pass.Run(rows, func() (*billing.Book, error) { return tx.ReadBook(want, c.now, ActorOf(tx.Context())) })
	for _, row := range judged {
		given := c.in.Readings[row.Position]
		switch {
		case row.Status == rental.RowRepeat:
		case row.Status == rental.RowException:
			c.doubt(given, "%s Check the count. If the meter was replaced or has gone back to zero, please contact us.", row.Cause)
		case row.Status == rental.RowWarning && !given.Checked:
			c.doubts = append(c.doubts, rental.ReadingDoubt{MeterID: given.MeterID, Message: row.Cause, Unlikely: true})
		default:
			c.rows = append(c.rows, row)
		}
	}
	return err
}

func (c *customerReadings) doubt(given rental.CustomerReadingInput, format string, args ...any) {
	c.doubts = append(c.doubts, rental.ReadingDoubt{MeterID: given.MeterID, Message: fmt.Sprintf(format, args...)})
}

// uncheckedRows refuses any meter that is not the customer's. A row's Position is its place in the input.
func (c *customerReadings) uncheckedRows(tx *db.Tx) (rows []*rental.BatchRow, err error) {
	readOn, err := c.earlierDay()
	if err != nil {
		return nil, err
	}
	meters, err := tx.MetersOfCustomer(c.link.CustomerID)
	if err != nil {
		return nil, err
	}
	unread := map[rental.ID]*rental.CustomerMeter{}
	for _, m := range meters {
		unread[m.MeterID] = m
	}
	for i, given := range c.in.Readings {
		m := unread[given.MeterID]
		delete(unread, given.MeterID)
		switch {
		case m == nil || !c.link.TakesReadings():
			return nil, refusal.New(refusal.NotFound, "readings", "This link takes no reading for one of those meters. Reload the page.")
		case !isCount(given.Value, m.Precision):
			c.doubt(given, "This meter cannot show that. Enter the figures as they stand on it.")
		case readOn != nil && *readOn < m.LastReadAt.Date(c.company.Zone()):
			// Besides being of no use, an older count would be judged against readings from before the customer had the machine.
			c.doubt(given, "We already have a reading from after that day. Read the meter again today.")
		default:
			keyed := rental.BatchRowInput{MeterID: &m.MeterID, Value: decimal.RequireFromString(given.Value), ReadOn: readOn}
			row, err := batch.NewRow(keyed, i, c.now)
			if err != nil {
				return nil, refusal.Within(err, "readings", i)
			}
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// earlierDay gives the day of the readings, or nil if that is today.
func (c *customerReadings) earlierDay() (*calc.Date, error) {
	if c.in.ReadOn == nil {
		return nil, nil
	}
	day, err := calc.ParseDate("readOn", string(*c.in.ReadOn))
	switch today := c.now.Date(c.company.Zone()); {
	case err != nil || day == today:
		return nil, err
	case day > today:
		return nil, refusal.Invalid("readOn", "That day is in the future. Give the day on which you read the meters.")
	}
	return &day, nil
}

// addCustomerRows puts rows in the one batch that all customers share, so that a clerk posts once and not once for each.
// A row takes the place of any that the batch already had for its meter.
func (w *work) addCustomerRows(checked []*rental.BatchRow, company *rental.Company) error {
	b, err := w.customersBatch(company)
	if err != nil {
		return err
	}
	var meters ids
	rows := make([]*rental.BatchRow, len(checked))
	for i, row := range checked {
		rows[i] = new(*row)
		b.Counts.Move("", row.Status)
		rows[i].Position = b.Counts.Total
		meters = append(meters, *row.MeterID)
	}
	replaced, err := w.tx.BatchRows(b.ID, db.RowFilter{Statuses: batch.Open, Meters: meters})
	if err != nil {
		return err
	}
	dropped := slices.Clone(replaced)
	for i, row := range replaced {
		dropped[i] = new(*row)
		dropped[i].Status = rental.RowDropped
	}
	if err := saveRows(w, b, replaced, dropped); err != nil {
		return err
	}
	if err := w.tx.AddBatchRows(b.ID, rows); err != nil {
		return err
	}
	return w.tx.SaveBatch(b)
}

func (w *work) customersBatch(company *rental.Company) (*rental.ReadingBatch, error) {
	b, err := w.tx.LockCustomersBatch()
	if b != nil || err != nil {
		return b, err
	}
	b = &rental.ReadingBatch{Name: "From customers, since " + company.Locale.Date(w.now.Date(company.Zone())), Format: rental.Keyed}
	if err := addBatch(w, b, nil); err != nil {
		return nil, err
	}
	return b, w.tx.MarkCustomersBatch(b)
}
