package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// edit runs one action on a locked book and saves it.
func edit[T any](ctx context.Context, s *Service, action string, key *string, input any, want db.Want, fn func(*billing.Book) (T, error)) (T, error) {
	return writeBy(ctx, s, s.db.WriteTogether, action, key, input, func(w *work) (answer T, err error) {
		book, err := w.tx.LockBook(want, w.now, w.actor)
		if err != nil {
			return answer, err
		}
		if answer, err = fn(book); err != nil {
			return answer, err
		}
		return answer, w.save(book)
	})
}

func (w *work) save(book *billing.Book) error {
	w.note(book)
	return w.tx.SaveBook(book)
}

// note tells the audit trail what a book was about and which warnings were overridden.
func (w *work) note(book *billing.Book) {
	for _, warning := range book.Warnings {
		w.overrides = append(w.overrides, warning.Message)
	}
	if w.subject == "" {
		w.subject = book.Subject()
	}
}

// peek runs an action on a book that is thrown away.
func peek[T any](ctx context.Context, s *Service, want db.Want, fn func(*billing.Book) (T, error)) (answer T, err error) {
	book, err := s.db.ReadBook(ctx, want, s.Now(), ActorOf(ctx))
	if err != nil {
		return answer, err
	}
	if answer, err = fn(book); err != nil {
		var none T
		return none, err
	}
	return answer, nil
}

// given lists the values that are not nil.
func given[T any](values ...*T) (list []T) {
	for _, v := range values {
		if v != nil {
			list = append(list, *v)
		}
	}
	return list
}

// since gives the earliest of the times given, or zero, which a book takes for now.
func since(times ...*rental.Time) (earliest rental.Time) {
	for _, t := range given(times...) {
		if earliest == 0 || t < earliest {
			earliest = max(t, 1)
		}
	}
	return earliest
}
