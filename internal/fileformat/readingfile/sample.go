package readingfile

import (
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
)

// Sample is the top of a table, with what each column is taken to hold.
type Sample struct {
	tablefile.Sample
	// Holds goes with the columns, one for one. A column that gives nothing has IgnoreField.
	Holds []Column
}

// Samples shows how a file's tables are understood, also where Read would refuse them.
// A file that is no table has none.
func Samples(data []byte, opts Options) ([]Sample, error) {
	if err := CheckMapping(opts.Mapping); err != nil {
		return nil, err
	}
	source, err := tablefile.Open(data, opts.Options)
	if err != nil {
		return nil, err
	}
	if text := strings.TrimSpace(source.Text); strings.HasPrefix(text, "<") || startsLikeJSON(text) {
		return nil, nil
	}
	tables, err := findTables(source, opts.Mapping)
	if err != nil || len(tables) == 0 && slices.ContainsFunc(source.Top(), isLeasePakLine) {
		return nil, err
	}
	const mostTables = 20
	tables = append(tablefile.JoinPages(tables), source.Unrecognised(tables)...)
	samples := make([]Sample, min(len(tables), mostTables))
	for i := range samples {
		samples[i] = sampleOf(tables[i], opts.Mapping)
	}
	return samples, nil
}

func sampleOf(t tablefile.Table, mapping []Column) Sample {
	// The problem is for Read to report. What was understood in spite of it is still worth showing.
	l, _ := planLayout(t, mapping)
	sample := Sample{Sample: t.Sample()}
	grouped, used := withGroups(t), l.used()
	for i, column := range sample.Columns {
		h := l.headings[i]
		holds := Column{Header: column.Name, Field: IgnoreField}
		isFlag := slices.ContainsFunc(l.flags, func(f flagColumn) bool { return f.index == i && f.kind != remarkColumn })
		switch {
		case slices.Contains(used, i), h.rank == mapped:
			holds.Field = h.field
		case isFlag:
			holds.Field = EstimatedField
		}
		if holds.Field == ReadingField && h.meter.key != "" {
			holds.Meter = tablefile.Shorten(h.text)
		}
		// A heading that takes its meaning from the row above is known by its position.
		if heading := grouped.Cell(i).Text; heading != t.Header.Cell(i).Text {
			holds.Header = tablefile.ColumnName("", i)
			sample.Columns[i].Heading, sample.Columns[i].Name = tablefile.Shorten(heading), holds.Header
		}
		sample.Holds = append(sample.Holds, holds)
	}
	return sample
}
