package rental

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
)

// Terms and explanations are read and written whole, so each is one column of JSON text.
// Their JSON names are therefore a stored format.

func toColumn(v any) (driver.Value, error) {
	text, err := json.Marshal(v)
	return string(text), err
}

func fromColumn(column, into any) error {
	switch text := column.(type) {
	case string:
		return json.Unmarshal([]byte(text), into)
	case []byte:
		return json.Unmarshal(text, into)
	}
	return fmt.Errorf("a JSON column holds %T", column)
}

// Value implements driver.Valuer.
func (c Company) Value() (driver.Value, error) { return toColumn(c) }

// Scan implements sql.Scanner.
func (c *Company) Scan(column any) error { return fromColumn(column, c) }

// Value implements driver.Valuer.
func (t RentTerms) Value() (driver.Value, error) { return toColumn(t) }

// Scan implements sql.Scanner.
func (t *RentTerms) Scan(column any) error { return fromColumn(column, t) }

// Value implements driver.Valuer.
func (p Plan) Value() (driver.Value, error) { return toColumn(p) }

// Scan implements sql.Scanner.
func (p *Plan) Scan(column any) error { return fromColumn(column, p) }

// Value implements driver.Valuer.
func (v ModelMeters) Value() (driver.Value, error) { return toColumn(v) }

// Scan implements sql.Scanner.
func (v *ModelMeters) Scan(column any) error { return fromColumn(column, v) }

// Value implements driver.Valuer.
func (t ContractTerms) Value() (driver.Value, error) { return toColumn(t) }

// Scan implements sql.Scanner.
func (t *ContractTerms) Scan(column any) error { return fromColumn(column, t) }

// Value implements driver.Valuer.
func (t LineTerms) Value() (driver.Value, error) { return toColumn(t) }

// Scan implements sql.Scanner.
func (t *LineTerms) Scan(column any) error { return fromColumn(column, t) }

// Value implements driver.Valuer.
func (v Priors) Value() (driver.Value, error) { return toColumn(v) }

// Scan implements sql.Scanner.
func (v *Priors) Scan(column any) error { return fromColumn(column, v) }

// Value implements driver.Valuer.
func (v Carried) Value() (driver.Value, error) { return toColumn(v) }

// Scan implements sql.Scanner.
func (v *Carried) Scan(column any) error { return fromColumn(column, v) }

// Value implements driver.Valuer.
func (v PeriodChoices) Value() (driver.Value, error) { return toColumn(v) }

// Scan implements sql.Scanner.
func (v *PeriodChoices) Scan(column any) error { return fromColumn(column, v) }

// Value implements driver.Valuer.
func (in ChargeInputs) Value() (driver.Value, error) { return toColumn(in) }

// Scan implements sql.Scanner.
func (in *ChargeInputs) Scan(column any) error { return fromColumn(column, in) }

// Value implements driver.Valuer.
func (r ChargeResult) Value() (driver.Value, error) { return toColumn(r) }

// Scan implements sql.Scanner.
func (r *ChargeResult) Scan(column any) error { return fromColumn(column, r) }
