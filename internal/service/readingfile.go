package service

import (
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// ParseReadings reads a file with no database. The defaults are what the company's settings would give.
// Its entries and problems go to takePart, a part at a time, and are not kept.
func ParseReadings(
	in rental.ReadingImport, defaults tablefile.Options, takePart func(*readingfile.File) error,
) (*readingfile.File, error) {
	var day tablefile.Moment
	if in.ReadOn != nil {
		day = tablefile.Moment{Time: in.ReadOn.Start(defaults.Zone), DateOnly: true}
	}
	options := readingfile.Options{Options: fileOptions(in.Options, defaults), Mapping: fileColumns(in.Columns)}
	options.TakePart = func(part *readingfile.File) error {
		for i, e := range part.Entries {
			if e.ReadAt.IsZero() && e.Action == readingfile.Record {
				part.Entries[i].ReadAt = day
			}
		}
		return takePart(part)
	}
	return readingfile.Read(in.File.Content, options)
}

func fileOptions(given rental.ImportOptionsInput, o tablefile.Options) tablefile.Options {
	if given.DateOrder != nil {
		o.DateOrder = tablefile.DateOrder(*given.DateOrder)
	}
	if given.DecimalMark != nil {
		o.DecimalMark = tablefile.DecimalMark(*given.DecimalMark)
	}
	if given.Encoding != nil {
		o.Encoding = *given.Encoding
	}
	return o
}

func fileColumns(mapped []rental.ColumnMapping) []readingfile.Column {
	columns := make([]readingfile.Column, len(mapped))
	for i, c := range mapped {
		columns[i] = readingfile.Column{Header: c.Header, Field: readingfile.Field(c.Field)}
		if c.Meter != nil {
			columns[i].Meter = *c.Meter
		}
	}
	return columns
}

// ReadingTables shows how the tables of a file of readings are understood.
func ReadingTables(in rental.ReadingImport) ([]*rental.FileTable, error) {
	options := readingfile.Options{Options: fileOptions(in.Options, tablefile.Options{}), Mapping: fileColumns(in.Columns)}
	samples, err := readingfile.Samples(in.File.Content, options)
	tables := make([]*rental.FileTable, len(samples))
	for i, sample := range samples {
		tables[i] = &rental.FileTable{File: in.File.Name, Sheet: sample.Sheet, Lists: new("readings")}
		for n, c := range sample.Columns {
			column := &rental.FileColumn{Heading: c.Heading, Name: c.Name, Values: c.Values, Meter: ifFilled(sample.Holds[n].Meter)}
			if field := sample.Holds[n].Field; field != readingfile.IgnoreField {
				column.Field = new(string(field))
			}
			tables[i].Columns = append(tables[i].Columns, column)
		}
	}
	return tables, err
}
