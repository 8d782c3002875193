package tablefile

// StoredRow stands for a row, which is split into cells only when it is read. As a Row, each cell
// takes 24 bytes beside its text, and the cells of a large file would not fit in memory.
type StoredRow struct {
	source *rowSource
	// offset is where the source finds the row.
	offset uint32
	// line and width are those of a text file's Row.
	line, width uint32
	// hasFigure is set if a cell starts with a digit, which rules the row out as a repeated header.
	hasFigure bool
}

// rowSource is shared by the rows of a file, or of one of its tables.
type rowSource struct {
	read func(StoredRow) Row
}

// Read splits the row afresh at each call.
func (s StoredRow) Read() Row { return s.source.read(s) }

// ReadFirst reads so many rows, or all if there are fewer.
func ReadFirst(stored []StoredRow, most int) []Row {
	rows := make([]Row, min(len(stored), most))
	for i := range rows {
		rows[i] = stored[i].Read()
	}
	return rows
}

// stored lets a few rows that are already split go where stored ones do.
func stored(rows []Row) []StoredRow {
	source := &rowSource{read: func(s StoredRow) Row { return rows[s.offset] }}
	handles := make([]StoredRow, len(rows))
	for i, row := range rows {
		handles[i] = StoredRow{source: source, offset: uint32(i), hasFigure: holdsNumbers(row)}
	}
	return handles
}
