package fleetfile

import (
	"slices"
	"strings"
	"sync"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// ignore is the field of a column that is of no use.
const ignore = "Ignore"

// fieldNamed gives the name of a template's column however it is spelled, as "base-charge", or "" if there is none.
func fieldNamed(field string) string {
	key := tablefile.Key(tablefile.Shorten(field))
	if key == "ignore" {
		return ignore
	}
	return fieldsByKey()[key]
}

var fieldsByKey = sync.OnceValue(func() map[string]string {
	byKey := map[string]string{}
	for _, t := range templates {
		for _, c := range t.columns {
			byKey[tablefile.Key(c.name)] = c.name
		}
	}
	return byKey
})

// ParseColumn reads the command line's form: "Ref=unit-number", "Z1=current-reading:Black", or with
// one of the files' names in front, "units.csv:#3=serial".
func ParseColumn(text string, files []rental.ImportFile) (c rental.FleetColumn, err error) {
	at := strings.LastIndexByte(text, '=')
	if at < 1 {
		return c, refusal.Invalid("map", "%.80q is not HEADING=FIELD. Write it as in 'Monthly Fee=base-charge'.", text)
	}
	field, meter, hasMeter := strings.Cut(text[at+1:], ":")
	c.Header, c.Field = strings.TrimSpace(text[:at]), strings.TrimSpace(field)
	if hasMeter {
		c.Meter = new(strings.TrimSpace(meter))
	}
	for _, file := range files {
		if header, named := strings.CutPrefix(c.Header, file.Name+":"); named {
			c.File, c.Header = &file.Name, header
			break
		}
	}
	return c, nil
}

func checkMapping(mapping []rental.FleetColumn) error {
	const mostColumns, longest = 500, 200
	if len(mapping) > mostColumns {
		return refusal.New(refusal.LimitExceeded, "columns", "A mapping has at most %d columns.", mostColumns)
	}
	for i, c := range mapping {
		var err error
		switch field := fieldNamed(c.Field); {
		case tablefile.ColumnKey(c.Header) == "" || len(c.Header) > longest:
			err = refusal.Invalid("header", "Give the column's heading, in at most %d characters, or its position, such as #3.", longest)
		case field == "":
			err = refusal.Invalid("field", "%.40q is not a field. Give a template's heading, such as base-charge, or ignore.", c.Field)
		case c.Meter != nil && !slices.Contains(meterColumns, field) && !slices.Contains(dialColumns, field):
			err = refusal.Invalid("meter", "%s does not belong to a meter. Leave the meter out.", field)
		case c.Meter != nil:
			err = rental.Required("meter", *c.Meter)
		}
		if err != nil {
			return refusal.Within(err, "columns", i)
		}
	}
	return nil
}

func appliesTo(c rental.FleetColumn, file string) bool { return c.File == nil || *c.File == file }

func mappingFor(mapping []rental.FleetColumn, file, sheet string) []rental.FleetColumn {
	return slices.DeleteFunc(slices.Clone(mapping), func(c rental.FleetColumn) bool {
		return !appliesTo(c, file) || c.Sheet != nil && *c.Sheet != sheet
	})
}
