package service

import (
	"context"
	"slices"
	"strings"

	"meterbook/db"
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

const maxImportMappings = 200

// ImportMappings gives the saved mappings by name.
func (s *Service) ImportMappings(ctx context.Context) (mappings []*rental.ImportMapping, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		mappings, err = tx.ImportMappings()
		return err
	})
	return mappings, while("listing the import mappings", err)
}

// SaveImportMapping replaces any mapping of the same name.
func (s *Service) SaveImportMapping(ctx context.Context, in rental.ImportMappingInput, key *string) (*rental.ImportMapping, error) {
	return write(ctx, s, "importMappingSave", key, in, func(w *work) (*rental.ImportMapping, error) {
		m := &rental.ImportMapping{Name: strings.TrimSpace(in.Name), Columns: in.Columns}
		if in.Options != nil {
			m.ImportOptionsInput = *in.Options
		}
		options := fileOptions(m.ImportOptionsInput, tablefile.Options{})
		if err := refusal.First(
			rental.Required("name", m.Name),
			readingfile.CheckMapping(fileColumns(m.Columns)),
			refusal.Within(tablefile.CheckEncoding(options.Encoding), "options"),
		); err != nil {
			return nil, err
		}
		saved, err := w.tx.ImportMappings()
		if err != nil {
			return nil, err
		}
		if len(saved) >= maxImportMappings && !slices.ContainsFunc(saved, mappingNamed(m.Name)) {
			return nil, refusal.New(refusal.LimitExceeded, "name", "At most %d mappings are kept. Delete one first.", maxImportMappings)
		}
		w.subject = "mapping " + m.Name
		return m, w.tx.SaveImportMapping(*m)
	})
}

// DeleteImportMapping gives the mapping that it deleted.
func (s *Service) DeleteImportMapping(ctx context.Context, name string, key *string) (*rental.ImportMapping, error) {
	return write(ctx, s, "importMappingDelete", key, map[string]string{"name": name}, func(w *work) (*rental.ImportMapping, error) {
		m, err := savedMapping(w.tx, "name", name)
		if err != nil {
			return nil, err
		}
		w.subject = "mapping " + m.Name
		return m, w.tx.DeleteImportMapping(m.Name)
	})
}

func savedMapping(tx *db.Tx, field, name string) (*rental.ImportMapping, error) {
	saved, err := tx.ImportMappings()
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(saved, mappingNamed(name)); at >= 0 {
		return saved[at], nil
	}
	return nil, refusal.New(refusal.NotFound, field, "No mapping is saved as %.60q. Check the name, or save it first.", name)
}

func mappingNamed(name string) func(*rental.ImportMapping) bool {
	return func(m *rental.ImportMapping) bool { return rental.Fold(m.Name) == rental.Fold(name) }
}
