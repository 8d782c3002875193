package fleetfile

import "meterbook/internal/rental"

// Unit is the rows of the equipment template that share a unit number: one row a meter.
type Unit struct {
	Head
	// Input has no class or model yet.
	Input rental.EquipmentInput
	// Class is a product class's code, and Model a model's name.
	Class, Model string
	// MeterOrigins go with the input's meters, one for one.
	MeterOrigins []Origin
}

var unitTemplate = template{
	required: []string{"Unit Number", "Serial|Meter Kind"},
	columns: headings("Unit Number|Unit|Equipment Number|Asset Number", "Serial|Serial Number|S/N", "Description", "Class|Product Class", "Model",
		"Acquired|Acquired On|Date Acquired", "Meter|Meter Name", "Meter Code|Meter ID", "Meter Kind|Meter Type", "Digits", "Decimals|Precision",
		"Original Reading|Original Count", "Current Reading|Current Count|Reading", "Life To Date|LTD|LTD Usage"),
	read: (*Fleet).readUnits,
}

var meterKinds = map[string]rental.MeterKind{
	"hours|hour|hrs|h": rental.Hours, "minutes|min": rental.Minutes, "miles|mile|mi": rental.Miles,
	"km|kilometres|kilometers": rental.Kilometres, "uses|pages|copies|clicks|cycles": rental.Uses,
}

func (f *Fleet) readUnits(rows []*row) {
	for _, group := range grouped(rows, "Unit Number") {
		u := &Unit{}
		whole := begin(&u.Head, group, "Unit Number", "Serial", "Description", "Class", "Model", "Acquired")
		u.Input = rental.EquipmentInput{UnitNumber: u.Number, Serial: whole.identifier("Serial"), Description: whole.optional("Description"), AcquiredAt: whole.time("Acquired")}
		u.Class, u.Model = whole.text("Class"), whole.text("Model")
		for _, r := range group {
			if !r.has("Meter", "Meter Code", "Meter Kind", "Digits", "Decimals", "Original Reading", "Current Reading", "Life To Date") {
				continue
			}
			r.require("Meter Kind")
			in := rental.MeterInput{Name: r.optional("Meter"), Code: r.optional("Meter Code"), Digits: r.whole("Digits"), Precision: r.whole("Decimals"),
				Original: r.numberOrZero("Original Reading"), Current: r.number("Current Reading"), LTD: r.number("Life To Date")}
			if kind := choice(r, "Meter Kind", meterKinds); kind != nil {
				in.Kind = *kind
			}
			u.Input.Meters, u.MeterOrigins = append(u.Input.Meters, in), append(u.MeterOrigins, r.origin)
		}
		f.Units = append(f.Units, u)
	}
}
