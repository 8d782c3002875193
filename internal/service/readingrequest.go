package service

import (
	"cmp"
	"context"
	"slices"

	"meterbook/db"
	"meterbook/internal/calc"
	"meterbook/internal/mailer"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// QueueReadingRequests asks for the readings that bill dates lack. Each customer is asked once for a bill date, unless named.
func (s *Service) QueueReadingRequests(ctx context.Context, in rental.ReadingRequestsSendInput, key *string) (*rental.MailRound, error) {
	if err := s.needMailWithLinks(); err != nil {
		return nil, err
	}
	return write(ctx, s, "readingRequestsSend", key, in, func(w *work) (*rental.MailRound, error) {
		company, err := w.tx.Company()
		if err != nil {
			return nil, err
		}
		today := w.now.Date(company.Zone())
		through := *cmp.Or(in.Through, &today)
		if last := today.AddDays(company.MostDaysToAskAhead()); through > last {
			return nil, refusal.Invalid("through", "A count taken today is too early for that bill date. Give %s or an earlier day.", last.Long())
		}
		requests, err := readingRequests(w.tx, company, through)
		if err != nil {
			return nil, err
		}
		if in.CustomerID == nil {
			w.subject = "reading requests"
			return w.queueRound(requests, func(m, latest *rental.Mail) bool { return asksAsFar(m, latest) && latest.Status != rental.MailFailed })
		}
		customer, err := needRow(w, db.CustomerByID, "customer", "customerId", *in.CustomerID)
		if err != nil {
			return nil, err
		}
		own := slices.IndexFunc(requests, func(m *rental.Mail) bool { return m.CustomerID == customer.ID })
		if own < 0 {
			return nil, refusal.New(refusal.WrongStatus, "through", "%s owes no reading for a bill date up to %s. Give a later day.",
				customer.Name, through.Long())
		}
		return &rental.MailRound{Queued: 1}, w.queueTo(requests[own], nil)
	})
}

// asksAsFar reports whether an earlier request covered a new one's bill date.
func asksAsFar(m, earlier *rental.Mail) bool { return *earlier.Through >= *m.Through }

// readingRequests drafts one for each customer who has a reading missing. Its Through is the latest of the bill dates that lack one.
func readingRequests(tx *db.Tx, company *rental.Company, through calc.Date) (requests []*rental.Mail, err error) {
	meters, err := tx.MetersDue(through)
	if err != nil {
		return nil, while("finding the missing readings", err)
	}
	byCustomer := map[rental.ID]*rental.Mail{}
	for _, meter := range meters {
		if !meter.Missing(through) {
			continue
		}
		m := byCustomer[meter.CustomerID]
		if m == nil {
			m = &rental.Mail{Kind: rental.RequestMail, RecordID: meter.CustomerID, CustomerID: meter.CustomerID, Through: meter.DueOn}
			byCustomer[meter.CustomerID] = m
			requests = append(requests, m)
		}
		m.Through = new(max(*m.Through, *meter.DueOn))
		m.Title = "Meter readings for " + company.Locale.Date(*m.Through) + ": a request"
	}
	return requests, nil
}

func missingMeters(tx *db.Tx, request *rental.Mail) ([]*rental.CustomerMeter, error) {
	meters, err := tx.MetersOfCustomer(request.CustomerID)
	return slices.DeleteFunc(meters, func(m *rental.CustomerMeter) bool { return !m.Missing(*request.Through) }), err
}

func (s *Service) composeRequest(ctx context.Context, l mailer.Letter) (*mailer.Message, error) {
	if err := s.needMailWithLinks(); err != nil {
		return nil, err
	}
	var meters []*rental.CustomerMeter
	err := s.read(ctx, func(tx *db.Tx) (err error) {
		meters, err = missingMeters(tx, l.Mail)
		return err
	})
	if err == nil && len(meters) == 0 {
		err = refusal.New(refusal.WrongStatus, "", "The readings came in before this went out, so it was not sent.")
	}
	return l.ReadingRequest(meters), err
}

// ChaseReadings queues the reminders that are due and, if the business wants, the requests. It may be called as often as is handy.
func (s *Service) ChaseReadings(ctx context.Context) error {
	if s.needMailWithLinks() != nil {
		return nil
	}
	var (
		company  *rental.Company
		requests []*rental.Mail
		remind   bool
	)
	// Nearly always there is nothing to do, which a reader can find out.
	err := s.read(ctx, func(tx *db.Tx) (err error) {
		company, err = tx.Company()
		if err != nil {
			return err
		}
		remind, err = tx.HasRequestsToRemind(s.Now())
		if err != nil {
			return err
		}
		requests, err = scheduledRequests(tx, company, s.Now())
		return err
	})
	if err != nil || !remind && len(requests) == 0 {
		return while("looking for readings to ask for", err)
	}
	return while("asking for readings", s.db.Write(ctx, func(tx *db.Tx) error {
		w := &work{tx: tx, now: s.Now(), actor: ActorOf(ctx)}
		if _, err := w.queueRound(requests, asksAsFar); err != nil {
			return err
		}
		return w.queueReminders(company)
	}))
}

// scheduledRequests gives those that the settings call for and that have not been made. None is made in the small hours.
func scheduledRequests(tx *db.Tx, company *rental.Company, now rental.Time) ([]*rental.Mail, error) {
	const firstHour = 8
	days := company.MailSettings().AskDaysBefore
	if days == nil || now.In(company.Zone()).Hour() < firstHour {
		return nil, nil
	}
	requests, err := readingRequests(tx, company, now.Date(company.Zone()).AddDays(min(*days, company.MostDaysToAskAhead())))
	if err != nil {
		return nil, err
	}
	var customers ids
	for _, m := range requests {
		customers = append(customers, m.CustomerID)
	}
	latest, err := tx.LatestMails(rental.RequestMail, customers)
	asked := func(m *rental.Mail) bool { return latest[m.CustomerID] != nil && asksAsFar(m, latest[m.CustomerID]) }
	return slices.DeleteFunc(requests, asked), err
}

// queueReminders follows up each request whose time has come and whose readings are still missing.
func (w *work) queueReminders(company *rental.Company) error {
	requests, err := w.tx.TakeRequestsToRemind(w.now)
	if err != nil {
		return err
	}
	for _, request := range requests {
		missing, err := missingMeters(w.tx, request)
		if err != nil {
			return err
		}
		reminded, err := w.tx.AlreadyReminded(request.CustomerID, *request.Through)
		if err != nil {
			return err
		}
		if reminded || len(missing) == 0 {
			continue
		}
		customer, err := db.CustomerByID.Row(w.tx, request.CustomerID)
		if err != nil {
			return err
		}
		reminder := &rental.Mail{
			Kind: rental.ReminderMail, RecordID: customer.ID, CustomerID: customer.ID, Through: request.Through,
			Title: "Meter readings for " + company.Locale.Date(*request.Through) + ": a reminder",
		}
		reminder.Queue(customer, w.now, w.actor.Name)
		if err := w.tx.AddMail(reminder); err != nil {
			return err
		}
	}
	return nil
}
