package db

import (
	"strings"

	"meterbook/db/internal/engine"
	"meterbook/db/internal/rowmap"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// The River job that sends whatever mail is due, and its queue.
const (
	MailJobKind = "send_mail"
	MailQueue   = "mail"
)

// MailByID finds mail by its own id.
var MailByID = lookupByID("mails", func(m *rental.Mail) rental.ID { return m.ID })

// MailsOf finds each record's mail of one kind, newest first.
func MailsOf(kind rental.MailKind) Lookup[rental.Mail] {
	return Lookup[rental.Mail]{`SELECT * FROM mails WHERE kind = '` + string(kind) + `' AND record_id AMONG ORDER BY id DESC`,
		func(m *rental.Mail) rental.ID { return m.RecordID }}
}

// MailList is newest first.
func MailList(f rental.MailFilter) Listing[rental.Mail] {
	return newestFirst("mails", MailByID.Key).
		when(f.CustomerID != nil, `customer_id = ?`, f.CustomerID).
		when(f.Kind != nil, `kind = ?`, f.Kind).
		when(f.Status != nil, `status = ?`, f.Status).
		when(f.NeedsAttention, `status = 'FAILED' AND NOT EXISTS (SELECT 1 FROM mails later
			WHERE later.kind = mails.kind AND later.record_id = mails.record_id AND later.id > mails.id)`)
}

// LatestMails gives the status and days of each record's latest mail, and nothing else of it.
func (tx *Tx) LatestMails(kind rental.MailKind, records []rental.ID) (map[rental.ID]*rental.Mail, error) {
	var mails []*rental.Mail
	err := tx.sql.Select(&mails, `SELECT record_id, status, from_day, through_day FROM mails
		WHERE id IN (SELECT max(id) FROM mails WHERE kind = $1 AND record_id`+tx.sql.Among(2)+` GROUP BY record_id)`,
		kind, tx.sql.List(records))
	latest := make(map[rental.ID]*rental.Mail, len(mails))
	for _, m := range mails {
		latest[m.RecordID] = m
	}
	return latest, err
}

// AddMail stores one mail with the job that will send it, and sets its id.
func (tx *Tx) AddMail(m *rental.Mail) error {
	columns, rows, err := withoutIDs([]*rental.Mail{m})
	if err != nil {
		return err
	}
	m.ID, err = tx.sql.InsertID(`INSERT INTO mails (`+strings.Join(columns, ", ")+`) VALUES `+engine.Placeholders(1, len(columns)), rows[0]...)
	if err != nil {
		return err
	}
	return tx.addMailJob()
}

// AddMails stores many, with one job. It sets no ids.
func (tx *Tx) AddMails(mails []*rental.Mail) error {
	columns, rows, err := withoutIDs(mails)
	if err != nil || len(rows) == 0 {
		return err
	}
	if err := tx.sql.InsertRows("mails", columns, rows); err != nil {
		return err
	}
	return tx.addMailJob()
}

// withoutIDs leaves out the first column, for the database to fill.
func withoutIDs(mails []*rental.Mail) (columns []string, rows [][]any, err error) {
	encoded, err := rowmap.ForInsert(mails)
	if err != nil {
		return nil, nil, err
	}
	for _, row := range encoded.Rows {
		rows = append(rows, row[1:])
	}
	return encoded.Columns[1:], rows, nil
}

// addMailJob writes River's row itself, because River's client can join only a sql.Tx, which ours is not.
func (tx *Tx) addMailJob() error {
	noArguments := `jsonb('{}')`
	if tx.sql.Postgres() {
		noArguments = `'{}'`
	}
	return tx.sql.Exec(`INSERT INTO river_job (kind, queue, args, max_attempts) VALUES ($1, $2, `+noArguments+`, 1)`, MailJobKind, MailQueue)
}

// postedMail is the invoices of a book that go out as they are posted.
type postedMail []*rental.Invoice

func postedMailOf(book *billing.Book) (invoices postedMail) {
	settings := book.Company.MailSettings()
	for _, invoice := range book.New.Invoices {
		if settings.MailsOnPosting(invoice) {
			invoices = append(invoices, invoice)
		}
	}
	return invoices
}

// queue runs in the transaction that posts the invoices, so that they and their mail stand or fall together.
func (invoices postedMail) queue(tx *Tx) error {
	if len(invoices) == 0 {
		return nil
	}
	customerIDs := make([]rental.ID, len(invoices))
	for i, invoice := range invoices {
		customerIDs[i] = invoice.CustomerID
	}
	customers, err := CustomerByID.Grouped(tx, customerIDs)
	if err != nil {
		return err
	}
	var mails []*rental.Mail
	for _, invoice := range invoices {
		customer := customers[invoice.CustomerID][0]
		handedOverAtCounter := customer.Email == "" && invoice.Reason != rental.ForCycle
		if handedOverAtCounter {
			continue
		}
		m := rental.MailOfInvoice(invoice)
		m.Queue(customer, invoice.PostedAt, invoice.PostedBy)
		mails = append(mails, m)
	}
	return tx.AddMails(mails)
}

// AlreadyReminded reports whether a customer has been reminded of the readings for a bill date.
func (tx *Tx) AlreadyReminded(customerID rental.ID, billDate calc.Date) (reminded bool, err error) {
	err = tx.sql.Get(&reminded, `SELECT EXISTS (SELECT 1 FROM mails WHERE kind = $1 AND record_id = $2 AND through_day >= $3)`,
		rental.ReminderMail, customerID, billDate)
	return reminded, err
}

// HasRequestsToRemind reports whether TakeRequestsToRemind would give any.
func (tx *Tx) HasRequestsToRemind(now rental.Time) (found bool, err error) {
	err = tx.sql.Get(&found, `SELECT EXISTS (SELECT 1 FROM mails WHERE remind_at <= $1)`, now)
	return found, err
}

// TakeRequestsToRemind gives the requests for readings whose time for a reminder has come. It gives each only once.
func (tx *Tx) TakeRequestsToRemind(now rental.Time) (requests []*rental.Mail, err error) {
	err = tx.sql.Select(&requests, `UPDATE mails SET remind_at = NULL WHERE remind_at <= $1 RETURNING *`, now)
	return requests, err
}
