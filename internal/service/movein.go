package service

import (
	"cmp"
	"context"
	"errors"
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

// MoveIn loads customers, equipment and running contracts. To report what it would do, it does it and rolls back.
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
	const mostFiles = 20
	if len(in.Files) == 0 || len(in.Files) > mostFiles {
		return nil, refusal.Invalid("files", "Give 1 to %d files.", mostFiles)
	}
	company, err := s.Company(ctx)
	if err != nil {
		return nil, err
	}
	fleet := &fleetfile.Fleet{}
	for i, file := range in.Files {
		if err := rental.CheckName("name", file.Name); err != nil {
			return nil, refusal.Within(err, "files", i)
		}
		err := fleet.Read(file, fileOptions(in.Options, companyDefaults(company, s.Now())))
		if refused := refusal.From(err); refused != nil {
			return nil, refusal.New(refused.Code, "files."+strconv.Itoa(i), "%s: %s", cmp.Or(file.Name, "The file"), refused.Message)
		} else if err != nil {
			return nil, err
		}
	}
	return fleet, nil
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

// unknown leaves out the records whose numbers are stored already, and those that cannot be read.
func unknown[R, T any](
	m mover, records []R, head func(R) fleetfile.Head, by db.Finder[T], key func(*T) string, counts *rental.FleetImportCounts,
) ([]R, error) {
	numbers := make([]string, len(records))
	for i, r := range records {
		numbers[i] = head(r).Number
	}
	stored, err := by.Rows(m.tx, numbers)
	known := map[string]bool{}
	for _, row := range stored {
		known[key(row)] = true
	}
	return slices.DeleteFunc(slices.Clone(records), func(r R) bool {
		if known[rental.Fold(head(r).Number)] {
			counts.Known++
			return true
		}
		return !m.readable(head(r), counts)
	}), err
}

func (m mover) customers(all []*fleetfile.Customer) error {
	counts := &m.result.Customers
	records, err := unknown(m, all, func(c *fleetfile.Customer) fleetfile.Head { return c.Head },
		db.CustomerByNumber, func(c *rental.Customer) string { return c.NumberKey }, counts)
	if err != nil || len(records) == 0 {
		return err
	}
	inputs := make([]rental.CustomerInput, len(records))
	for i, c := range records {
		inputs[i] = c.Input
	}
	_, refused, err := m.addCustomers(inputs)
	for i := 0; err == nil && i < len(records); i++ {
		err = m.count(counts, records[i].Number, records[i].Origin, refused[i])
	}
	return err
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

func (m mover) units(all []*fleetfile.Unit) error {
	counts := &m.result.Equipment
	records, err := unknown(m, all, func(u *fleetfile.Unit) fleetfile.Head { return u.Head },
		db.EquipmentByNumber, func(e *rental.Equipment) string { return e.UnitKey }, counts)
	if err != nil || len(records) == 0 {
		return err
	}
	classes := named[rental.ProductClass]{
		by:    db.ProductClassByCode,
		field: "productClassId",
		noun:  "product class with the code",
		id:    db.ProductClassTable.ID,
	}
	models := named[rental.EquipmentModel]{
		by:    db.EquipmentModelByName,
		field: "modelId",
		noun:  "equipment model",
		id:    db.EquipmentModelTable.ID,
	}
	var inputs []rental.EquipmentInput
	var tried []*fleetfile.Unit
	for _, u := range records {
		in := u.Input
		in.ProductClassID, err = classes.find(m.tx, u.Class)
		if err == nil {
			in.ModelID, err = models.find(m.tx, u.Model)
		}
		if err == nil {
			inputs = append(inputs, in)
			tried = append(tried, u)
		} else if err := m.count(counts, u.Number, u.Origin, err); err != nil {
			return err
		}
	}
	_, refused, err := m.addEquipment(inputs)
	for i := 0; err == nil && i < len(tried); i++ {
		at := tried[i].Origin
		if meter, ok := indexAfter(refused[i], "meters", len(tried[i].MeterOrigins)); ok {
			at = tried[i].MeterOrigins[meter]
		}
		err = m.count(counts, tried[i].Number, at, refused[i])
	}
	return err
}
