package fleetfile

import (
	"slices"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// Samples shows how the files' tables are understood, also where Read would refuse them.
func Samples(files []rental.ImportFile, opts Options) ([]*rental.FileTable, error) {
	const mostTables = 20
	if err := checkMapping(opts.Mapping); err != nil {
		return nil, err
	}
	var samples []*rental.FileTable
	for i, file := range files {
		source, tables, err := findTables(file, opts)
		if err != nil {
			return nil, inFile(err, file, i)
		}
		tables = append(tables, source.Unrecognised(tables)...)
		for _, t := range tables[:min(len(tables), mostTables)] {
			samples = append(samples, sampleOf(file.Name, t, mappingFor(opts.Mapping, file.Name, t.Sheet)))
		}
	}
	return samples, nil
}

func sampleOf(file string, t tablefile.Table, mapping []rental.FleetColumn) *rental.FileTable {
	sample := &rental.FileTable{File: file, Sheet: t.Sheet}
	if l := layoutOf(t.Header, mapping); l.template != nil {
		sample.Lists = &l.template.noun
	}
	for _, c := range t.Sample().Columns {
		sample.Columns = append(sample.Columns, &rental.FileColumn{Heading: c.Heading, Name: c.Name, Values: c.Values})
	}
	fill := func(columns map[string]int, meter *string) {
		for name, i := range columns {
			if i < len(sample.Columns) {
				sample.Columns[i].Field, sample.Columns[i].Meter = &name, meter
			}
		}
	}
	l := nearestLayout(t.Header, mapping)
	for i := range l.claimed {
		fill(map[string]int{ignore: i}, nil)
	}
	fill(l.columns, nil)
	for _, m := range l.meters {
		fill(m.columns, &m.name)
	}
	return sample
}

// Fields lists what the columns of each kind of list can hold.
func Fields() (lists []*rental.FleetFields) {
	for _, t := range []*template{customerTemplate, unitTemplate, contractTemplate, invoiceTemplate} {
		list := &rental.FleetFields{Lists: t.noun, OfMeter: []string{}}
		for _, c := range t.columns {
			list.Fields = append(list.Fields, c.name)
			if t.ofMeter != nil && c.holds != words && (slices.Contains(meterColumns, c.name) || slices.Contains(dialColumns, c.name)) {
				list.OfMeter = append(list.OfMeter, c.name)
			}
		}
		slices.Sort(list.Fields)
		lists = append(lists, list)
	}
	return lists
}
