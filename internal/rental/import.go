package rental

import (
	"crypto/sha256"
	"database/sql/driver"
	"encoding/hex"
	"encoding/json"

	"meterbook/internal/calc"
)

// ImportFile is a file that a user sent.
type ImportFile struct {
	Name    string
	Content []byte
}

// MarshalJSON stands the file's hash in for its content, in the audit trail and under an idempotency key.
func (f ImportFile) MarshalJSON() ([]byte, error) {
	sum := sha256.Sum256(f.Content)
	return json.Marshal(map[string]any{"name": f.Name, "bytes": len(f.Content), "sha256": hex.EncodeToString(sum[:])})
}

// ImportOptionsInput decides what a file leaves open.
type ImportOptionsInput struct {
	DateOrder   *DateOrder   `json:"dateOrder,omitempty"`
	DecimalMark *DecimalMark `json:"decimalMark,omitempty"`
	Encoding    *string      `json:"encoding,omitempty"`
}

// ReadingImport reads a file into a batch.
type ReadingImport struct {
	File    ImportFile         `json:"file"`
	Options ImportOptionsInput `json:"options"`
	// Mapping names a saved ImportMapping.
	Mapping *string         `json:"mapping,omitempty"`
	Columns []ColumnMapping `json:"columns,omitempty"`
	// ReadOn dates the readings that the file does not.
	ReadOn         *calc.Date `json:"readOn,omitempty"`
	StaleAfterDays int        `json:"staleAfterDays"`
	// Confirm accepts every warning.
	Confirm bool `json:"confirm"`
	// Post posts the rows that are ready. With AllOrNothing, one that is held back stops them all.
	Post         bool `json:"post"`
	AllOrNothing bool `json:"allOrNothing"`
}

// ImportField is what a column of a file holds.
type ImportField string

// ColumnMapping says what one column holds.
type ColumnMapping struct {
	Header string      `json:"header"`
	Field  ImportField `json:"field"`
	// Meter names the meter that a column of readings is for.
	Meter *string `json:"meter,omitempty"`
}

// ImportMapping is how one source's files are read.
type ImportMapping struct {
	Name    string          `json:"name"`
	Columns []ColumnMapping `json:"columns"`
	ImportOptionsInput
}

// Value implements driver.Valuer.
func (m ImportMapping) Value() (driver.Value, error) { return toColumn(m) }

// Scan implements sql.Scanner.
func (m *ImportMapping) Scan(column any) error { return fromColumn(column, m) }

// ImportMappingInput saves a mapping.
type ImportMappingInput struct {
	Name    string              `json:"name"`
	Columns []ColumnMapping     `json:"columns"`
	Options *ImportOptionsInput `json:"options,omitempty"`
}

// ImportProblem is why a row is held back.
type ImportProblem string

// The problems. SerialMismatch, ImplausibleJump and StaleDate are warnings.
const (
	Unreadable         ImportProblem = "UNREADABLE"
	Ambiguous          ImportProblem = "AMBIGUOUS"
	UnknownEquipment   ImportProblem = "UNKNOWN_EQUIPMENT"
	UnknownMeter       ImportProblem = "UNKNOWN_METER"
	SerialMismatch     ImportProblem = "SERIAL_MISMATCH"
	LowerReading       ImportProblem = "LOWER_READING"
	ConflictingReading ImportProblem = "CONFLICTING_READING"
	ImplausibleJump    ImportProblem = "IMPLAUSIBLE_JUMP"
	StaleDate          ImportProblem = "STALE_DATE"
	FutureDate         ImportProblem = "FUTURE_DATE"
	RuleRefused        ImportProblem = "REFUSED"
)

// MoveIn loads filled-in templates.
type MoveIn struct {
	Files   []ImportFile       `json:"files"`
	Options ImportOptionsInput `json:"options"`
	// Columns name those whose headings are not usual.
	Columns []FleetColumn `json:"columns,omitempty"`
	// Post stores the records. With AllOrNothing, one that is held back stops them all.
	Post         bool `json:"post"`
	AllOrNothing bool `json:"allOrNothing"`
}

// FleetImport is what moving in did, or would do.
type FleetImport struct {
	Posted     bool                   `json:"posted"`
	Customers  FleetImportCounts      `json:"customers"`
	Equipment  FleetImportCounts      `json:"equipment"`
	Contracts  FleetImportCounts      `json:"contracts"`
	Invoices   FleetImportCounts      `json:"invoices"`
	Exceptions []FleetImportException `json:"exceptions"`
	Notes      []string               `json:"notes"`
}

// FleetImportCounts is what became of one kind of record.
type FleetImportCounts struct {
	Added int `json:"added"`
	// Known counts those whose number was already here. Mended counts those of them that the files changed.
	Known   int `json:"known"`
	Mended  int `json:"mended"`
	Refused int `json:"refused"`
}

// FleetImportException is a record that was held back.
type FleetImportException struct {
	File  string `json:"file"`
	Sheet string `json:"sheet"`
	Line  int    `json:"line"`
	// Record is the number of the customer, unit or contract, and Value the text at fault.
	Record  string        `json:"record"`
	Value   string        `json:"value"`
	Problem ImportProblem `json:"problem"`
	Cause   string        `json:"cause"`
	Cure    string        `json:"cure"`
}

// MeterLabel is what a file may call a meter and its unit. MeterID is nil for a unit with no meter.
type MeterLabel struct {
	EquipmentID        ID
	UnitNumber, Serial string
	MeterID            *ID
	Name, Code         string
	Kind               MeterKind
}

// AddNotes keeps the first notes, since a large move may have one for every contract. Each is on its contract's timeline too.
func (i *FleetImport) AddNotes(notes []string) {
	const most = 1000
	i.Notes = append(i.Notes, notes[:min(len(notes), max(most-len(i.Notes), 0))]...)
}
