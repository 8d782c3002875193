package service

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"meterbook/db"
	"meterbook/internal/batch"
	"meterbook/internal/fileformat/fleetfile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

var errOnlyReport = errors.New("the move is only reported")

// mover loads a fleet in one transaction, because each kind of record needs those before it.
type mover struct {
	*work
	result *rental.FleetImport
}

// MoveIn loads customers, equipment, running contracts and open invoices. To report what it would do, it does it and rolls back.
func (s *Service) MoveIn(ctx context.Context, in rental.MoveIn, key *string, progress Progress) (*rental.FleetImport, error) {
	fleet, err := s.readFleet(ctx, in)
	if err != nil {
		return nil, err
	}
	var reported *rental.FleetImport
	result, err := write(ctx, s, "fleetImport", key, in, func(w *work) (*rental.FleetImport, error) {
		m := mover{w, &rental.FleetImport{Notes: append([]string{}, fleet.Notes...), Exceptions: []rental.FleetImportException{}}}
		if err := m.customers(fleet.Customers); err != nil {
			return nil, while("moving customers in", err)
		}
		if err := m.units(fleet.Units); err != nil {
			return nil, while("moving units in", err)
		}
		if err := m.contracts(fleet.Contracts, progress); err != nil {
			return nil, while("moving contracts in", err)
		}
		if err := m.invoices(fleet.Invoices); err != nil {
			return nil, while("moving open invoices in", err)
		}
		reported = m.result
		heldBack := in.AllOrNothing && len(m.result.Exceptions) > 0
		if !in.Post || heldBack {
			return nil, errOnlyReport
		}
		w.subject = "moving in"
		m.result.Posted = true
		return m.result, nil
	})
	if errors.Is(err, errOnlyReport) {
		return reported, nil
	}
	return result, err
}

func (s *Service) readFleet(ctx context.Context, in rental.MoveIn) (*fleetfile.Fleet, error) {
	options, err := s.fleetOptions(ctx, in)
	if err != nil {
		return nil, err
	}
	return fleetfile.Read(in.Files, options)
}

// FleetTables shows how the files of a move are understood.
func (s *Service) FleetTables(ctx context.Context, in rental.MoveIn) ([]*rental.FileTable, error) {
	options, err := s.fleetOptions(ctx, in)
	if err != nil {
		return nil, err
	}
	return fleetfile.Samples(in.Files, options)
}

func (s *Service) fleetOptions(ctx context.Context, in rental.MoveIn) (options fleetfile.Options, err error) {
	const mostFiles = 20
	if len(in.Files) == 0 || len(in.Files) > mostFiles {
		return options, refusal.Invalid("files", "Give 1 to %d files.", mostFiles)
	}
	for i, file := range in.Files {
		if err := rental.CheckName("name", file.Name); err != nil {
			return options, refusal.Within(err, "files", i)
		}
	}
	company, err := s.Company(ctx)
	if err != nil {
		return options, err
	}
	options.Options = fileOptions(in.Options, companyDefaults(company, s.Now()))
	options.Currency, options.Mapping = company.Currency, in.Columns
	return options, nil
}

// readable reports a record's unreadable cells, if it has any.
func (m mover) readable(head fleetfile.Head, counts *rental.FleetImportCounts) bool {
	for _, f := range head.Faults {
		m.result.Exceptions = append(m.result.Exceptions, rental.FleetImportException{
			File:    f.File,
			Sheet:   f.Sheet,
			Line:    f.Line,
			Record:  head.Number,
			Value:   f.Problem.Value,
			Problem: batch.ProblemOf(f.Problem),
			Cause:   f.Problem.Cause,
			Cure:    f.Problem.Cure,
		})
	}
	if len(head.Faults) > 0 {
		counts.Refused++
	}
	return len(head.Faults) == 0
}

// count files what became of a record. It gives back only an internal error.
func (m mover) count(counts *rental.FleetImportCounts, number string, at fleetfile.Origin, err error) error {
	refused := refusal.From(err)
	if err == nil {
		counts.Added++
	}
	if refused == nil {
		return err
	}
	if placed, ok := errors.AsType[*placedError](err); ok {
		at = placed.Origin
	}
	counts.Refused++
	cause, cure := batch.CauseAndCure(refused.Message)
	if column := fleetfile.ColumnOf(refused.Field); column != "" {
		cause = column + ": " + cause
	}
	m.result.Exceptions = append(m.result.Exceptions, rental.FleetImportException{
		File:    at.File,
		Sheet:   at.Sheet,
		Line:    at.Line,
		Record:  number,
		Problem: rental.RuleRefused,
		Cause:   cause,
		Cure:    cure,
	})
	return nil
}

// placedError is a refusal that belongs to one of a record's later rows.
type placedError struct {
	fleetfile.Origin
	error
}

func (e *placedError) Unwrap() error { return e.error }

func placed(at fleetfile.Origin, err error) error {
	if err == nil {
		return nil
	}
	return &placedError{at, err}
}

// indexAfter gives the number that follows a name in a refusal's field, as the 2 of "lines.2.quantity".
func indexAfter(err error, name string, length int) (int, bool) {
	refused := refusal.From(err)
	if refused == nil {
		return 0, false
	}
	parts := strings.Split(refused.Field, ".")
	at := slices.Index(parts, name)
	if at < 0 || at+1 == len(parts) {
		return 0, false
	}
	i, notNumber := strconv.Atoi(parts[at+1])
	return i, notNumber == nil && i < length
}

// storedByKey finds the rows that records name.
func storedByKey[R, T any](tx *db.Tx, records []R, name func(R) string, by db.Finder[T], key func(*T) string) (map[string]*T, error) {
	names := make([]string, len(records))
	for i, r := range records {
		names[i] = name(r)
	}
	rows, err := by.Rows(tx, names)
	stored := make(map[string]*T, len(rows))
	for _, row := range rows {
		stored[key(row)] = row
	}
	return stored, err
}

// mending is what a file did to a record that was here already.
type mending struct {
	changed bool
	// usedBy is set if the file differs from the record, but something has used the record since.
	usedBy string
}

// countKnown is count for a record that was here already.
func (m mover) countKnown(counts *rental.FleetImportCounts, noun string, head fleetfile.Head, done mending, err error) error {
	if err != nil {
		return m.count(counts, head.Number, head.Origin, err)
	}
	counts.Known++
	if done.changed {
		counts.Mended++
	}
	if done.usedBy != "" {
		m.result.AddNotes([]string{fmt.Sprintf("%s %s differs from line %d of %s, but is left as it is because it has been used: %s.",
			noun, head.Number, head.Line, head.File, done.usedBy)})
	}
	return nil
}

// named finds the catalogue's rows by code or name, each once.
type named[T any] struct {
	by          db.Finder[T]
	field, noun string
	id          func(*T) rental.ID
	found       map[string]*T
}

// find gives nil for no name.
func (n *named[T]) find(tx *db.Tx, name string) (*rental.ID, error) {
	if name == "" {
		return nil, nil
	}
	if n.found == nil {
		n.found = map[string]*T{}
	}
	if n.found[name] == nil {
		rows, err := n.by.Rows(tx, []string{name})
		if err != nil {
			return nil, err
		}
		if len(rows) == 0 {
			return nil, refusal.New(refusal.NotFound, n.field, "There is no %s %.60q. Add it first, or correct the row.", n.noun, name)
		}
		n.found[name] = rows[0]
	}
	return new(n.id(n.found[name])), nil
}
