package rental

// FleetColumn says what one column of a list holds, for moving in.
type FleetColumn struct {
	// Header is the heading, or "#3" for the third column.
	Header string `json:"header"`
	// Field is a template's heading in any spelling, or "ignore".
	Field string `json:"field"`
	// Meter is set where the column is one meter's own.
	Meter *string `json:"meter,omitempty"`
	// File and Sheet, if set, keep it to those of that name.
	File  *string `json:"file,omitempty"`
	Sheet *string `json:"sheet,omitempty"`
}

// FileTable is the top of a table in a file, and how it is understood.
type FileTable struct {
	// File and Sheet are names. Only a workbook has sheets.
	File, Sheet string
	// Lists is "readings", "customers" and so on. It is nil if too few columns are understood to tell.
	Lists   *string
	Columns []*FileColumn
}

// FileColumn is one column of a FileTable.
type FileColumn struct {
	// Heading is as written, and Name is what a mapping must call the column.
	Heading, Name string
	// Values are those of the first rows.
	Values []string
	// Field is what it is taken to hold, and Meter whose it is. Field is nil for a column that is passed over.
	Field, Meter *string
}

// FleetFields is what the columns of one kind of list can hold.
type FleetFields struct {
	// Lists is as on a FileTable.
	Lists  string
	Fields []string
	// OfMeter are those of the fields that a meter can have a column of its own for.
	OfMeter []string
}
