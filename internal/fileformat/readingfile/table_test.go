package readingfile

import (
	"testing"
	"time"

	"meterbook/internal/fileformat/tablefile"
)

func TestLayouts(t *testing.T) {
	check(t, []scenario{
		{name: "any case, order and spacing", file: " date ; READING;meter; serial no. \n2026-03-15; 5 ;Engine Hrs; A ", want: "A HOURS 5 2026-03-15"},
		{name: "joined names", file: "serialNumber\tmeter_type\tcurrentReading\treadAt\nA\tB/W\t5\t2026-03-15", want: "A BLACK 5 2026-03-15"},
		{name: "sep line", file: "sep=^\nSerial^Hours\nA^x", want: `3: "x" is not a number.…`},
		{name: "title with commas", file: "Report, March, 2026, draft\n\nSerial;Hours\nA;1,5", want: "A HOURS 1.5"},
		{name: "title in brackets", file: "[Draft]\nSerial,Hours\nA,1", want: "A HOURS 1"},
		{name: "details that look like a header", file: "Device:,Total\nSerial,Hours\nA,1", want: "A HOURS 1"},
		{name: "unit number before serial", file: "Serial,Unit #,Hours\nS1,U1,1\nS2,,2\nS3,#N/A,3", want: "U1 HOURS 1; S2 HOURS 2; S3 HOURS 3"},
		{name: "ruined identifier alone", file: "Serial,Hours\n9.91E+06,1\n12E5,2\n\"=\"\"007\"\"\",3", want: `12E5 HOURS 2; 007 HOURS 3; 2: "9.91E+06" is what a spreadsheet made…`},
		{name: "a machine's description", file: "Machine,Serial,Hours\nMini digger,A,5", want: "A HOURS 5"},
		{name: "a set with no date", file: "Serial,BW 1,BW 2,Date 2\nA,9,5,2026-02-15", want: `refused: Line 1: "BW 1" has no date column…`},
		{name: "an identifier saved as a float", file: "Unit,Hours\n30417.0,5", want: "30417 HOURS 5"},
		{name: "row id is no identifier", file: "ID,Serial,Hours\n1,A,5", want: "A HOURS 5"},
		{name: "unit as measure", file: "Serial,Reading,Unit\nA,5,km\nB,6,hrs", want: "A KM 5; B HOURS 6"},
		{name: "unit as equipment", file: "Unit,Odometer,Units\nA,5,Kilometres", want: "A DISTANCE 5 in KM"},
		{name: "unit in the heading", file: "Vehicle,Odometer (km),Idle Hours\nA,5,6", want: "A KM 5; A IDLE HOURS 6"},
		{name: "row of units", file: "Serial,Odometer\n,(km)\nA,5", want: "A DISTANCE 5 in KM"},
		{name: "unit after the value", file: "Serial,Meter,Reading\nA,Miles,5 km\nB,Hours,6 km\nC,Hours,7k", want: `A MILES 5 in KM; 3: …two different units…; 4: "7k" is not a number.…`},
		{name: "usage and money are no readings", file: "Serial,Hours Used,Total Charge,Black Toner,Service Hours,Mono\nA,1,2,3,4,5", want: "A BLACK 5"},
		{name: "paint is no meter", file: "Serial,Color,Hours\nA,Yellow,5", want: "A HOURS 5"},
		{name: "a total beside start and end is usage", file: "Serial,Start Black,End Black,Total\nA,10,15,5", want: "A BLACK 15"},
		{name: "hours beside out and in is usage", file: "Serial,Hours Out,Hours In,Hours\nA,10,15,5", want: "A HOURS 15"},
		{name: "previous and plain", file: "Serial,Meter,Previous Reading,Reading,Previous Date,Date\nA,01,10,15,2026-02-15,2026-03-15", want: "A 01 15 2026-03-15"},
		{name: "last beside current", file: "Serial,Last Reading,Last Reading Date,Reading,Date\nA,10,2026-02-15,15,2026-03-15", want: "A 15 2026-03-15"},
		{name: "last alone", file: "Serial,Last Reading,Last Reading Date\nA,10,2026-02-15", want: "A 10 2026-02-15"},
		{name: "previous alone", file: "Serial,Previous Reading\nA,10", want: "refused: Line 1: No column holds the readings.…"},
		{name: "a blank end is not the start", file: "Serial,Start Hours,End Hours\nA,10,", want: "refused: The file is not empty, but gives no readings.…"},
		{name: "asset value is no reading", file: "Serial,Value,Meter Reading\nA,9000,5", want: "A 5"},
		{name: "asset value beside a meter", file: "Serial,Value,Hours\nA,9000,5", want: "A HOURS 5"},
		{name: "meter as the reading", file: "Serial,Meter,Date\nA,1250,2026-03-15", want: "A 1250 2026-03-15"},
		{name: "meter id is no reading", file: "Serial,Meter,Zahl\nA,1,1250", want: "refused: Line 1: No column holds the readings.…"},
		{name: "groups above", file: ",Start,,End,\nSerial,Black,Color,Black,Color\nA,1,2,3,4", want: "A BLACK 3; A COLOR 4"},
		{name: "one meter twice", file: "Serial,Mono,Black\nA,1,1\nB,1,2", want: "A BLACK 1; 3: …--map…; 3: …--map…"},
		{name: "numbered meters", file: "Serial,Meter 1,Meter 2\nA,1,2", want: "A 1 1; A 2 2"},
		{name: "named sets", file: "Serial,Meter 1 Name,Meter 1 Reading,Meter 2 Name,Meter 2 Reading\nA,mono,1,colour,2", want: "A BLACK 1; A COLOR 2"},
		{name: "later set by row", file: "Serial,Date 1,BW 1,Color 1,Date 2,BW 2,Color 2\nA,2026-02-15,1,2,2026-03-15,3,\nB,2026-02-15,1,2,,,\nC,soon,9,9,2026-03-15,3,4",
			want: `A BLACK 3 2026-03-15; B BLACK 1 2026-02-15; B COLOR 2 2026-02-15; 4: "soon" is not a date.…`},
		{name: "a date for each meter", file: "Serial,Hours,Hours Date,Odometer (mi),Odometer Date\nA,1,2026-03-15,2,2026-03-16", want: "A HOURS 1 2026-03-15; A MILES 2 2026-03-16"},
		{name: "other dates", file: "Serial,Install Date,Service Date,Date,Reading Date,Hours\nA,2020-01-01,2021-01-01,2026-04-01,2026-03-15,1", want: "A HOURS 1 2026-03-15"},
		{name: "unknown date column", file: "Serial,Hours,Seen\nA,1,2026-03-15", want: "refused: Line 1: …--map 'Seen=date'…"},
		{name: "missing date", file: "Serial,Hours,Date\nA,1,", want: "2: The reading has no date…"},
		{name: "credits and estimates", file: "Serial,Black,Service Credits,Test Copies,Reading Type\nA,9,5,2,Estimate\nB,9,,0,Actual", want: "A BLACK 9 credits 5 less 2 estimated; B BLACK 9"},
		{name: "totals and footers", file: "Serial,Meter,Reading,Date\nA,Total,1,2026-03-15\nAcme total,,1,\n,,,\nTotal Station 5,Hours,2,2026-03-15\nGrand Total:,,3,\n,,3,\n",
			want: "A TOTAL 1 2026-03-15; Total Station 5 HOURS 2 2026-03-15"},
		{name: "totals before a footer", file: "Serial,Hours,Date\nA,1,2026-03-15\n,1,\nPage 1 of 1", want: "A HOURS 1 2026-03-15"},
		{name: "no identifier", file: "Serial,Hours,Date\n,1,2026-03-15", want: "2: The row has a reading but no unit number or serial.…"},
		{name: "zero is a reading", file: "Serial,Black,Color\nA,0,n/a", want: "A BLACK 0"},
		{name: "joined exports", file: "Serial,Black,Color\nA,1,2\nSerial,Color,Black\nB,3,4", want: "A BLACK 1; A COLOR 2; B COLOR 3; B BLACK 4"},
		{name: "pages are judged together", file: "Serial,Hours,Date\nA,1,3/4/2026\nSerial,Hours,Date\nB,2,13/4/2026", want: "A HOURS 1 2026-04-03; B HOURS 2 2026-04-13"},
		{name: "unquoted thousands", file: "Serial,Hours\nA,1,250\nB,7", want: "B HOURS 7; 2: The row has 3 fields but the header names 2.…"},
		{name: "unquoted thousands before a blank", file: "Serial,Hours,Remarks\nA,1,250,\nB,7,", want: "B HOURS 7; 2: The row has 4 fields…"},
		{name: "unquoted thousands in the only row", file: "Serial,Hours,Remarks\nA,1,250,", want: "2: The row has 4 fields…"},
		{name: "a separator after every row", file: "Serial,Black,Color\nA,400,300,\nB,500,200,", want: "A BLACK 400; A COLOR 300; B BLACK 500; B COLOR 200"},
		{name: "open quote", file: "Serial,Hours,Remarks\nA,1,\"bent\nB,2,24\" bucket", want: "A HOURS 1; B HOURS 2"},
		{name: "ditto marks", file: "Serial,Hours,Remarks\nA,1,\"\nB,2,\"\nC,3,", want: "C HOURS 3; 2: A quote that opens here closes on line 3…"},
		{name: "line break in a cell", file: "Serial,Hours,Remarks\nA,1,\"two\nlines\"\nB,x,", want: `A HOURS 1; 4: "x" is not a number.…`},
		{name: "no header", file: "A,5,2026-03-15", want: "refused: Line 1: No row names…"},
	})
}

func TestMappings(t *testing.T) {
	mapping := func(texts ...string) (opts Options) {
		for _, text := range texts {
			column, err := ParseColumn(text)
			if err != nil {
				t.Fatal(err)
			}
			opts.Mapping = append(opts.Mapping, column)
		}
		return opts
	}
	check(t, []scenario{
		{name: "by heading", file: "Kennung;Z1;Z2;Wann\nA;1;2;15.03.2026", opts: mapping("kennung=serial", "Z1=reading:Mono", "Z2=reading:Colour", "Wann=date"),
			want: "A BLACK 1 2026-03-15; A COLOR 2 2026-03-15"},
		{name: "over the usual names", file: "Serial,Reading,Corrected,Date,Seen\nA,1,2,2026-03-15,2026-03-16", opts: mapping("Corrected=reading", "Seen=date"), want: "A 2 2026-03-16"},
		{name: "ignored", file: "Serial,Hours,Total,Sold\nA,1,2,2020-01-01", opts: mapping("Total=ignore", "Sold=ignore"), want: "A HOURS 1"},
		{name: "no header", file: "A;5,5;2026-03-15\nB;6;2026-03-15", opts: mapping("#1=unit-number", "#2=reading:Hours", "#3=date"), want: "A HOURS 5.5 2026-03-15; B HOURS 6 2026-03-15"},
		{name: "absent column", file: "Serial,Hours\nA,1", opts: mapping("Wann=date"), want: `refused: Line 1: The mapping names a column "Wann"…`},
		{name: "twice", file: "Serial,Hours\nA,1", opts: mapping("Hours=reading", "hours=date"), want: "refused: columns.1.header: …"},
	})
	if _, err := ParseColumn("Wann=when"); err == nil {
		t.Error("an unknown field was accepted")
	}
}

func TestNumbers(t *testing.T) {
	const hours, black = "Serial;Hours\n", "Serial;Black\n"
	comma := Options{Options: tablefile.Options{DecimalMark: tablefile.Comma}}
	usualComma := Options{Options: tablefile.Options{UsualDecimalMark: tablefile.Comma}}
	check(t, []scenario{
		{name: "comma alone", file: hours + "A;1,250\nB;80", want: `B HOURS 80; 2: "1,250" is ambiguous: it could be 1250 or 1.25. Give --decimal-mark…decimalMark.`},
		{name: "point alone", file: hours + "A;1.250", want: `2: "1.250" is ambiguous…`},
		{name: "settled by a later point", file: hours + "A;1,250\nB;80.5", want: "A HOURS 1250; B HOURS 80.5"},
		{name: "settled by a later comma", file: hours + "A;1,250\nB;80,5\nC;1.250", want: "A HOURS 1.25; B HOURS 80.5; C HOURS 1250"},
		{name: "settled by millions", file: hours + "A;1.250\nB;1.000.000", want: "A HOURS 1250; B HOURS 1000000"},
		{name: "settled by another column", file: "Serial;Start Hours;End Hours\nA;900,5;1.250", want: "A HOURS 1250"},
		{name: "settled by the option", file: hours + "A;1,250\nB;2.5", opts: comma, want: `A HOURS 1.25; 3: "2.5" does not use the decimal mark…`},
		{name: "settled by the company", file: hours + "A;1,250", opts: usualComma, want: "A HOURS 1.25"},
		{name: "the file beats the company", file: hours + "A;1,250\nB;2.5", opts: usualComma, want: "A HOURS 1250; B HOURS 2.5"},
		{name: "pages are whole", file: black + "A;120.400\nB;8.000", want: "A BLACK 120400; B BLACK 8000"},
		{name: "whole either way", file: black + "A;400.000", want: `2: "400.000" is ambiguous…`},
		{name: "whole with decimals shown", file: black + "A;400.000\nB;7400.000", want: "A BLACK 400; B BLACK 7400"},
		{name: "a slip among points", file: hours + "A;1.5\nB;2.5\nC;1,25\nD;1,250", want: `A HOURS 1.5; B HOURS 2.5; 4: "1,25" does not use…; 5: "1,250" is ambiguous…`},
		{name: "groupings", file: hours + "A;1 250.5\nB;1\u00a0250\nC;1'250.5\nD;12,04,000\nE;0.125\nF;１２", want: "A HOURS 1250.5; B HOURS 1250; C HOURS 1250.5; D HOURS 1204000; E HOURS 0.125; F HOURS 12"},
		{name: "bad groups", file: hours + "A;1,2,3\nB;12 5\nC;1,25.5", want: "2: …not a number…; 3: …not a number…; 4: …not a number…"},
		{name: "exponents", file: hours + "A;1.2505E+03\nB;9.91E+06", want: `A HOURS 1250.5; 3: "9.91E+06" has lost its last digits…`},
		{name: "hours and minutes", file: hours + "A;1250:30", want: "A HOURS 1250.5"},
		{name: "range", file: hours + "A;999999999999999.9999\nB;1000000000000000\nC;-1\nD;0.00001\nE;NaN\nF;#REF!\nG;(5)",
			want: "A HOURS 999999999999999.9999; 3: …15 digits…; 4: …negative…; 5: …4 decimals…; 6: …not a number…; 7: …not a number…; 8: …not a number…"},
	})
}

func TestDates(t *testing.T) {
	const header = "Serial;Hours;Date\n"
	chicago, err := time.LoadLocation("America/Chicago")
	if err != nil {
		t.Fatal(err)
	}
	local := Options{Options: tablefile.Options{Zone: chicago}}
	dayFirst := Options{Options: tablefile.Options{DateOrder: tablefile.DayFirst}}
	usuallyDayFirst := Options{Options: tablefile.Options{UsualDateOrder: tablefile.DayFirst}}
	scenarios := []scenario{
		{name: "ambiguous", file: header + "A;1;03/04/2026\nB;1;04/04/2026",
			want: `B HOURS 1 2026-04-04; 2: "03/04/2026" is ambiguous: it could be 4 March 2026 or 3 April 2026. Give --date-order…dateOrder.`},
		{name: "settled day first", file: header + "A;1;03/04/2026\nB;1;13/04/2026", want: "A HOURS 1 2026-04-03; B HOURS 1 2026-04-13"},
		{name: "settled month first", file: header + "A;1;03/04/26\nB;1;04/13/26", want: "A HOURS 1 2026-03-04; B HOURS 1 2026-04-13"},
		{name: "settled by the start date", file: "Serial;Hours;Start Date;End Date\nA;1;2/15/2026;3/4/2026", want: "A HOURS 1 2026-03-04"},
		{name: "settled by the option", file: header + "A;1;03/04/2026\nB;1;04/13/2026", opts: dayFirst, want: "A HOURS 1 2026-04-03; 3: …not in the date order…"},
		{name: "settled by the company", file: header + "A;1;03/04/2026", opts: usuallyDayFirst, want: "A HOURS 1 2026-04-03"},
		{name: "the file beats the company", file: header + "A;1;03/04/2026\nB;1;04/13/2026", opts: usuallyDayFirst, want: "A HOURS 1 2026-03-04; B HOURS 1 2026-04-13"},
		{name: "both orders", file: header + "A;1;13/04/2026\nB;1;04/13/2026\nC;1;03/04/2026\nD;1;2026-03-04", want: "D HOURS 1 2026-03-04; 2: …order…; 3: …order…; 4: …order…"},
		{name: "short year first", file: header + "A;1;26/03/15", want: "2: …ambiguous…"},
		{name: "short year last", file: header + "A;1;31/03/26", want: "A HOURS 1 2026-03-31"},
		{name: "company's zone", file: header + "A;1;2026-03-15 14:30\nB;1;2026-01-15 2:30 PM CST", opts: local, want: "A HOURS 1 2026-03-15T19:30:00Z; B HOURS 1 2026-01-15T20:30:00Z"},
		{name: "zone in the heading", file: "Serial;Hours;Timestamp (UTC)\nA;1;2026-03-15 14:30", opts: local, want: "A HOURS 1 2026-03-15T14:30:00Z"},
		{name: "time in its own column", file: "Serial;Hours;Date;Time\nA;1;2026-03-15;12:05 am\nB;1;2026-03-15;noonish", want: "A HOURS 1 2026-03-15T00:05:00Z; 3: …not a time of day…"},
		{name: "zone with two meanings", file: header + "A;1;2026-03-15 14:30 IST", want: "2: …time zone…"},
	}
	for _, text := range []string{"2026-03-15", "2026/3/15", "20260315", "15.03.2026", "15/03/26", "3-15-2026", "15-Mar-26", "15MAR2026", "March 15th, 2026",
		"Sun, 15 Mar 2026", "15. März 2026", "15 de marzo de 2026", "2026年3月15日", "46096", "46096.0"} {
		scenarios = append(scenarios, scenario{name: text, file: header + "A;1;" + text, want: "A HOURS 1 2026-03-15"})
	}
	for _, text := range []string{"2026-03-15T18:00:00Z", "2026-03-15T18:00:00.250+00:00", "2026-03-15 23:30+0530", "2026-03-15T13:00:00-05", "3/15/2026 6:00:00 PM",
		"Mar 15, 2026 at 2:00 pm EDT", "Sun Mar 15 18:00:00 UTC 2026", "46096.75", "46096,75", "20260315T180000Z", "1773597600", "1773597600000"} {
		scenarios = append(scenarios, scenario{name: text, file: header + "A;1;" + text, want: "A HOURS 1 2026-03-15T18:00:00Z"})
	}
	for _, text := range []string{"2026-02-30", "13/13/2026", "Mar 2026", "15 Mar", "260315", "1250", "0001-01-01T00:00:00", "1970-01-01", "2026-03-15 25:00", "3/15/202"} {
		scenarios = append(scenarios, scenario{name: text, file: header + "A;1;" + text, want: "2: …is not a date.…"})
	}
	check(t, scenarios)
}

func TestMeterKey(t *testing.T) {
	for want, names := range map[string][]string{
		"BLACK":      {`B\W`, "B&W", "bw", "Mono", "Black and White", "Total Black Pages", "MonoCount", "S/W"},
		"COLOR":      {"Colour", "Full Color", "CLR meter"},
		"TOTAL":      {"Life", "Total Count", "Pages"},
		"HOURS":      {"Hour meter", "Engine hrs", "Cumulative Operating Hours", "SMU", "Total Hours"},
		"IDLE HOURS": {"Idle hours"},
		"A3 BLACK":   {"Black A3", "A3 mono"},
		"DISTANCE":   {"Odometer"},
		"KM":         {"Odometer (km)"},
	} {
		for _, name := range names {
			if got := MeterKey(name); got != want {
				t.Errorf("MeterKey(%q) = %q, want %q", name, got, want)
			}
		}
	}
}
