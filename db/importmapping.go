package db

import (
	"meterbook/internal/rental"
)

// ImportMappings gives the saved mappings by name.
func (tx *Tx) ImportMappings() ([]*rental.ImportMapping, error) {
	var stored []rental.ImportMapping
	err := tx.sql.Select(&stored, `SELECT mapping FROM import_mappings ORDER BY name_key`)
	mappings := make([]*rental.ImportMapping, len(stored))
	for i := range stored {
		mappings[i] = &stored[i]
	}
	return mappings, err
}

// SaveImportMapping replaces any mapping of the same name.
func (tx *Tx) SaveImportMapping(m rental.ImportMapping) error {
	return tx.sql.Exec(`INSERT INTO import_mappings (name_key, mapping) VALUES ($1, $2)
		ON CONFLICT (name_key) DO UPDATE SET mapping = excluded.mapping`,
		rental.Fold(m.Name), m)
}

// DeleteImportMapping takes a mapping away.
func (tx *Tx) DeleteImportMapping(name string) error {
	return tx.sql.Exec(`DELETE FROM import_mappings WHERE name_key = $1`, rental.Fold(name))
}
