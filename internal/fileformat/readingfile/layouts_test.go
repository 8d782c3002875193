package readingfile

import (
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// The files' rows are invented, in layouts that real exports have.
func TestExportsThatAreEasilyMisread(t *testing.T) {
	const day = " 2026-03-15"
	want := map[string]string{
		"two-row-heading.xlsx":        "QX8101 BLACK 43950" + day + "; QX8101 COLOR 6480" + day,
		"second-sheet.xlsx":           "QX8102 BLACK 18400" + day + "; QX8103 BLACK 27150" + day,
		"inline-text-with-value.xlsx": "EX-8104 HOURS 125" + day,
		"merged-serial.xlsx":          "QX8105 BLACK 52300" + day + "; QX8105 COLOR 7040" + day,
		"workbook-at-root.xlsx":       "EX-8106 HOURS 640.5" + day,
		"toner-percent.csv":           "QX8107 TOTAL 30500" + day,
		"total-in-dollars.csv":        "QX8108 BLACK 10400" + day + "; QX8108 COLOR 450" + day,
		"odometer-in-metres.csv":      "TR-8109 KM 58.7 2026-03-15T10:00:00Z",
		"trip-and-odometer.csv":       "TR-8110 DISTANCE 8211" + day,
		"void-row.csv":                "TR-8111 DISTANCE 1200 2026-03-14",
		"copies-prints-and-total.csv": "QX8112 BLACK 8000" + day + "; QX8112 COLOR 2000" + day,
		"estimate-wording.csv":        "QX8113 BLACK 9100" + day + "; QX8114 BLACK 7700" + day + " estimated",
		"monitor-end-date.csv":        "QX8115 BLACK 22750 2026-03-15T00:33:00Z",
		"last-scan-date.csv":          "QX8116 BLACK 10220 2026-03-15T11:37:00Z",
		"extra-empty-field.csv":       "QX8117 BLACK 72670" + day + "; QX8117 COLOR 0" + day + "; QX8118 BLACK 15230" + day + "; QX8118 COLOR 0" + day,
		"vehicle-name.csv":            "TR-8119 MILES 48211" + day,
		"date-order-in-heading.csv":   "EX-8120 HOURS 1250 2026-04-03",
		"hours-series.json":           "refused: Line 1: …name no machine…",
	}
	files, err := os.ReadDir("testdata/layouts")
	must(t, err)
	var scenarios []scenario
	for _, file := range files {
		scenarios = append(scenarios, scenario{name: file.Name(), file: sample(t, "layouts/"+file.Name()), want: want[file.Name()]})
	}
	if len(scenarios) != len(want) {
		t.Errorf("%d files for %d results", len(scenarios), len(want))
	}
	check(t, scenarios)
}

// tables checks each table both as CSV and as a workbook. Its cells hold no commas.
func tables(t *testing.T, scenarios []scenario) {
	t.Helper()
	for _, s := range scenarios {
		var rows [][]any
		for line := range strings.SplitSeq(s.file, "\n") {
			var row []any
			for cell := range strings.SplitSeq(line, ",") {
				row = append(row, cell)
			}
			rows = append(rows, row)
		}
		check(t, []scenario{s, {name: s.name + " in xlsx", file: workbook(t, nil, rows...), want: s.want, opts: s.opts}})
	}
}

func TestHeadingsOnSeveralRows(t *testing.T) {
	const both = "A BLACK 15; A COLOR 4"
	tables(t, []scenario{
		{name: "meters over ranks", file: "Serial,Black,,Color,\n,Previous,Current,Previous,Current\nA,10,15,3,4", want: both},
		{name: "current first", file: "Serial,Mono,,Colour,\n,New,Old,New,Old\nA,15,10,4,3", want: both},
		{name: "ranks over meters", file: "Serial,Start,,End,\n,Black,Color,Black,Color\nA,10,3,15,4", want: both},
		{name: "repeated above", file: "Serial,Black,Black,Color,Color\nSerial,Start,End,Start,End\nA,10,15,3,4", want: both},
		{name: "with usage", file: "Serial,Black,,,Color,,\n,Prior,Present,Usage,Prior,Present,Usage\nA,10,15,5,3,4,1", want: both},
		{name: "wrapped", file: "Serial,Previous,Current\nNumber,Black,Black\nA,10,15", want: "A BLACK 15"},
		{name: "three rows", file: "Serial,Meter,,,\n,Black,,Color,\n,Last,Current,Last,Current\nA,10,15,3,4", want: both},
		{name: "on each page", file: "Serial,Black,\n,Start,End\nA,10,15\nSerial,Black,\n,Start,End\nB,1,2", want: "A BLACK 15; B BLACK 2"},
		{name: "one group", file: ",Black,\nSerial,Previous,Current\nA,10,15", want: "A BLACK 15"},
		{name: "a group of toners", file: ",Meter,Toner\nSerial,Total,Black\nA,900,45", want: "A TOTAL 900"},
		{name: "signs under the headings", file: "Serial,Total,Black\n,pages,%\nA,900,45", want: "A TOTAL 900"},
		{name: "a title is no group", file: "Monthly usage\nSerial,Black\nA,15", want: "A BLACK 15"},
		{name: "a machine is no heading", file: "Serial,Meter,Reading\nABC,Black,\nB,Black,5", want: "B BLACK 5"},
		{name: "a second count with no heading", file: "Serial,Black,,Color\nA,10,15,4", want: `refused: Line 1: Either of "Black" (10), "#3" (15)…`},
		{name: "unknown words below", file: "Serial,Black,,Site\n,Feb,Mar,\nA,10,15,Yard", want: "refused: Line 1: Either of…"},
	})
}

func TestUnitsSignsAndParts(t *testing.T) {
	tables(t, []scenario{
		{name: "metres", file: "Vehicle,obdOdometerMeters\nA,58700", want: "A KM 58.7"},
		{name: "in metres", file: "Vehicle,Distance in metres\nA,58700", want: "A KM 58.7"},
		{name: "metres below", file: "Vehicle,Odometer\n,meters\nA,58700", want: "A KM 58.7"},
		{name: "metres in the row", file: "Vehicle,Odometer,UOM\nA,58700,meters\nB,5,m", want: "A DISTANCE 58.7 in KM; 3: …not a known unit…"},
		{name: "metres when mapped", file: "Vehicle,GPS (meters)\nA,58700", opts: Options{Mapping: []Column{{"GPS (meters)", ReadingField, "Odometer"}}}, want: "A DISTANCE 58.7 in KM"},
		{name: "m may be miles", file: "Vehicle,Odometer (m)\nA,58700", want: `refused: Line 1: No column holds the readings. These hold numbers: "Odometer (m)" (58700)…`},
		{name: "the dial", file: "Vehicle,Odometer Meter Reading\nA,58700", want: "A DISTANCE 58700"},
		{name: "seconds", file: "Vehicle,Engine Seconds\nA,5400", want: "A HOURS 1.5"},
		{name: "thousands", file: "Serial,Black (000),Color\nA,12,5", want: "A COLOR 5"},
		{name: "signs", file: "Serial,% Color,Black (£),Total €,Mono\nA,1,2,3,4", want: "A BLACK 4"},
		{name: "signs in the cells", file: "Serial,Black,Total,Color\nA,45%,$119,4", want: "A COLOR 4"},
		{name: "toners with no sign", file: "Serial,Total,Black,Cyan\nA,900,45,20", want: "A TOTAL 900"},
		{name: "a sign in the row", file: "Serial,Meter,Reading,UOM\nA,Black,45,%\nA,Black %,45,", want: "A PERCENT BLACK 45; 2: …not a known unit…"},
		{name: "ignoring the toner only", file: "Serial,Black,Black %\nA,900,45", opts: Options{Mapping: []Column{{Header: "Black %", Field: IgnoreField}}}, want: "A BLACK 900"},
		{name: "trip in km", file: "Vehicle,Odometer (km),Distance (km)\nA,8211,120", want: "A KM 8211"},
		{name: "two distances", file: "Vehicle,Mileage,Miles\nA,8211,120", want: "2: …one meter…; 2: …one meter…"},
		{name: "one distance twice", file: "Vehicle,Odometer (km),Odometer (mi)\nA,1609,1000", want: "A KM 1609; A MILES 1000"},
		{name: "parts of a total", file: "Serial,Copies,Prints,Total\nA,3,5,8", want: "A TOTAL 8"},
		{name: "a total below its part", file: "Serial,Copies,Total\nA,5000,119", want: "2: …one meter…; 2: …one meter…"},
		{name: "a name beside a serial", file: "Device Name,Serial,Black\nFront desk,A,5", want: "A BLACK 5"},
	})
	check(t, []scenario{
		{name: "formats", file: workbook(t, nil, []any{"Serial", "Black", "Total", "Color"},
			[]any{"A", formatted{0.45, "0%"}, formatted{119, `"$"#,##0.00`}, formatted{4, `[$-409]#,##0\ _€`}}), want: "A COLOR 4"},
		{name: "a merged reading", file: workbook(t, func(book *excelize.File) { must(t, book.MergeCell("Sheet1", "B2", "B3")) },
			[]any{"Serial", "Black"}, []any{"A", 5}, []any{"B"}), want: "A BLACK 5; 3: …merged…"},
		{name: "a comma too many", file: "Serial,Black,Color,Site\nA,400,300,Hall,\nB,15230,8310,Yard", want: "A BLACK 400; A COLOR 300; B BLACK 15230; B COLOR 8310"},
		{name: "or a decimal comma", file: "Serial,Hours,Odometer,Site\nA,1250,5,,\nB,7,48211,Yard", want: "B HOURS 7; B DISTANCE 48211; 2: The row has 5 fields…"},
	})
}

func TestFlagsDatesAndEmptyFiles(t *testing.T) {
	tables(t, []scenario{
		{name: "void", file: "Unit,Hours,Is Deleted?\nA,1,FALSE\nB,2,TRUE\nC,3,perhaps", want: `A HOURS 1; 4: "perhaps" under…`},
		{name: "voided on a day", file: "Unit,Hours,Date,auto_voided_at\nA,1,2026-03-15,\nB,2,2026-03-15,2026-03-16", want: "A HOURS 1 2026-03-15"},
		{name: "not valid", file: "Unit,Hours,Valid\nA,1,Y\nB,2,N", want: "A HOURS 1"},
		{name: "status", file: "Unit,Hours,Status\nA,1,Active\nB,2,VOID\nC,3,Rejected\nD,4,Estimated", want: `A HOURS 1; D HOURS 4 estimated; 4: "Rejected" under…`},
		{name: "the status of something else", file: "Unit,Hours,Contract Status,Status\nA,1,Cancelled,Error", want: "A HOURS 1"},
		{name: "the order in words", file: "Unit,Date (day/month/year),Hours\nA,03/04/2026,5", want: "A HOURS 5 2026-04-03"},
		{name: "source", file: "Unit,Hours,Read Source\nA,1,Not estimated\nB,2,Auto-Est.\nC,3,Customer", want: "A HOURS 1; B HOURS 2 estimated; C HOURS 3"},
		{name: "not actual", file: "Unit,Hours,Actual?\nA,1,yes\nB,2,no", want: "A HOURS 1; B HOURS 2 estimated"},
		{name: "one meter's flag", file: "Unit,Black,Color,Color Estimated\nA,1,2,Y", want: "A BLACK 1; A COLOR 2 estimated"},
		{name: "remarks", file: "Unit,Hours,Notes\nA,1,Estimate for repair sent\nB,2,void - wrong truck", want: "A HOURS 1; 3: …may mean…"},
		{name: "last seen", file: "Serial,Install Date,Last Seen,Black\nA,2019-01-01,2026-03-15,5", want: "A BLACK 5 2026-03-15"},
		{name: "a plain date wins", file: "Serial,Audit Date,Date,Black\nA,2019-01-01,2026-03-15,5", want: "A BLACK 5 2026-03-15"},
		{name: "every date is listed", file: "Serial,Sold,Start Date,Visit,Black\nA,2019-01-01,2020-01-01,2026-03-15,5",
			want: `refused: Line 1: …"Sold" (2019-01-01), "Start Date" (2020-01-01), "Visit" (2026-03-15). Give --map 'HEADING=date'…`},
		{name: "month first", file: "Unit,Read Date MM-DD-YY,Hours\nA,03-04-26,5", want: "A HOURS 5 2026-03-04"},
		{name: "German", file: "Unit,Datum [TT.MM.JJJJ],Hours\nA,03.04.2026,5", want: "A HOURS 5 2026-04-03"},
		{name: "a heading that the cells belie", file: "Unit,Date (dd/mm/yyyy),Hours\nA,03/04/2026,5\nB,04/13/2026,6", want: "2: …date order…; 3: …date order…"},
		{name: "an empty list", file: "Serial,Hours\nNo records found", want: ""},
		{name: "only void rows", file: "Serial,Hours,Void\nA,1,x", want: "refused: The file is not empty…"},
	})
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	book := workbook(t, func(book *excelize.File) {
		fillSheet(t, book, "South", []any{"Kennung", "Black"}, []any{"B", 6})
		fillSheet(t, book, "Old", []any{"Serial", "Black"}, []any{"C", 7})
		must(t, book.SetSheetVisible("Old", false))
	}, []any{"Z", 3}, []any{"Serial", "Black"}, []any{"A", 5, nil, 2})
	file, err := Read([]byte(book), Options{})
	must(t, err)
	for _, want := range []string{"a reading column: South.", "not read: Old.", "passed over: #4.", "above the header, at line 1."} {
		if notes := strings.Join(file.Notes, "\n"); !strings.Contains(notes, want) {
			t.Errorf("no note says %q:\n%s", want, notes)
		}
	}
	check(t, []scenario{{name: "a mapping for one sheet", file: book, opts: Options{Mapping: []Column{{Header: "Kennung", Field: SerialField}}}, want: "A BLACK 5; B BLACK 6"}})
}
