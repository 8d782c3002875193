package service

import (
	"context"
	"fmt"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// runOnBook loads a book and runs an action on it. If the book lacked something that the action
// turned out to need, such as its history, it starts again on one that has it.
func runOnBook[T any](
	want db.Want, load func(db.Want) (*billing.Book, error), fn func(*billing.Book) (T, error),
) (*billing.Book, T, error) {
	const mostLoads = 8 // each adds something, and an action needs two or three things at most
	var none T
	for range mostLoads {
		book, err := load(want)
		if err != nil {
			return nil, none, while("loading the book", err)
		}
		answer, err := fn(book)
		switch {
		case book.Lacks():
			want = want.With(book.Lack)
		case err != nil:
			return nil, none, err
		default:
			return book, answer, nil
		}
	}
	return nil, none, fmt.Errorf("loading a book %d times: %w", mostLoads, billing.ErrLack)
}

// edit runs one action on a locked book and saves it.
func edit[T any](
	ctx context.Context, s *Service, action string, key *string, input any, want db.Want, fn func(*billing.Book) (T, error),
) (T, error) {
	return editWith(ctx, s, action, key, input, want, func(_ *work, b *billing.Book) (T, error) { return fn(b) })
}

// editWith is edit for an action that also reads or writes what a book does not hold.
// It may run more than once, so it must write nothing until the book has all that it needs.
func editWith[T any](
	ctx context.Context, s *Service, action string, key *string, input any, want db.Want, fn func(*work, *billing.Book) (T, error),
) (T, error) {
	return writeBy(ctx, s, s.db.WriteTogether, action, key, input, func(w *work) (T, error) {
		lock := func(want db.Want) (*billing.Book, error) { return w.tx.LockBook(want, w.now, w.actor) }
		book, answer, err := runOnBook(want, lock, func(b *billing.Book) (T, error) { return fn(w, b) })
		if err != nil {
			return answer, err
		}
		if need := book.NeedsBillingRole; need != nil {
			if err := needBilling(ctx, need.Field, need.Why); err != nil {
				return answer, err
			}
		}
		return answer, w.save(book)
	})
}

// heldTo makes an action refuse any other figures than its preview's, if it is given that one's token.
func heldTo[T any](token *string, fn func(*billing.Book) (T, error)) func(*billing.Book) (T, error) {
	return func(b *billing.Book) (T, error) {
		answer, err := fn(b)
		if err == nil && token != nil {
			_, err = b.Posting(token)
		}
		return answer, err
	}
}

func (w *work) save(book *billing.Book) error {
	w.note(book)
	return while("saving the book", w.tx.SaveBook(book))
}

// note tells the audit trail what a book was about and which warnings were overridden.
func (w *work) note(book *billing.Book) {
	for _, warning := range book.Warnings {
		w.overrides = append(w.overrides, warning.Message)
	}
	w.overrides = append(w.overrides, book.Concessions...)
	if w.subject == "" {
		w.subject = book.Subject()
	}
}

// peek runs an action on a book that is thrown away.
func peek[T any](ctx context.Context, s *Service, want db.Want, fn func(*billing.Book) (T, error)) (answer T, err error) {
	read := func(want db.Want) (*billing.Book, error) { return s.db.ReadBook(ctx, want, s.Now(), ActorOf(ctx)) }
	_, answer, err = runOnBook(want, read, fn)
	return answer, err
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
