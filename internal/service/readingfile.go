package service

import (
	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// ParseReadings reads a file with no database. The defaults are what the company's settings would give.
func ParseReadings(in rental.ReadingImport, defaults tablefile.Options) (*readingfile.File, error) {
	options := readingfile.Options{Options: fileOptions(in.Options, defaults), Mapping: fileColumns(in.Columns)}
	file, err := readingfile.Read(in.File.Content, options)
	if err != nil || in.ReadOn == nil {
		return file, err
	}
	day := tablefile.Moment{Time: in.ReadOn.Start(defaults.Zone), DateOnly: true}
	for i, e := range file.Entries {
		if e.ReadAt.IsZero() && e.Action == readingfile.Record {
			file.Entries[i].ReadAt = day
		}
	}
	return file, nil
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
