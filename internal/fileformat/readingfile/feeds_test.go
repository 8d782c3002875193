package readingfile

import (
	"strings"
	"testing"
)

func TestLeasePak(t *testing.T) {
	check(t, []scenario{
		{name: "only the first letter is a prefix", file: "A,UU12,MM1,V5\nA,SSS9,M01,V6", want: "assess U12 M1 5; assess SS9 01 6"},
		{name: "any order, case and spacing", file: " a , u007 , m0001 , e260331 , c10 , v5 ,,", want: "assess 007 0001 5 2026-03-31 credits 10"},
		{name: "semicolons", file: "R;U1;M01", want: "reverse 1 01"},
		{name: "no reading is not zero", file: "A,U1,M01,C10", want: "assess 1 01 credits 10"},
		{name: "bad lines leave good ones", file: "X,U1,M1,V1\nA,Q1,M1\nA,U1\nA,U1,M1,V1,250\nA,U1,M1,V1,V2\nA,U1,M1,E261315\nA,U1,M1,V-1\nR,U1,M1,V1\nA,U1,M1,V\nA,U1,M1,V9",
			want: "assess 1 1 9; 1: …not an action…; 2: …equipment…; 3: …meter…; 4: …not a known field…; 5: …repeats…; 6: …YYMMDD…; 7: …negative…; 8: …reversal…; 9: …number…"},
		{name: "a table with such a row", file: "Status,Serial,Meter,Reading\nA,S1,MONO,5", want: "S1 BLACK 5"},
	})
}

func TestTelematics(t *testing.T) {
	const at = " 2026-03-20T03:00:00Z"
	fleet := func(namespace, machine string) string {
		return `<Fleet xmlns="` + namespace + `" snapshotTime="2026-03-20T03:00:00Z">` + "\n<Equipment>" + machine + "</Equipment></Fleet>"
	}
	iso := func(counters string) string {
		return fleet("http://standards.iso.org/iso/15143/-3", "<EquipmentHeader><SerialNumber>A</SerialNumber></EquipmentHeader>"+counters)
	}
	hours := func(value string) string {
		return "<CumulativeOperatingHours><Hour>" + value + "</Hour></CumulativeOperatingHours>"
	}
	const machine = `{"EquipmentHeader":{"SerialNumber":70011},"CumulativeOperatingHours":{"Hour":93.125}}`
	check(t, []scenario{
		{name: "snapshot time", file: iso(hours("1.250")), want: "A HOURS 1.25" + at},
		{name: "dateTime", file: iso(`<CumulativeOperatingHours dateTime="2026-03-19T20:00:00-05:00"><Hour>5</Hour></CumulativeOperatingHours>`), want: "A HOURS 5 2026-03-20T01:00:00Z"},
		{name: "AEMP 1.2 duration", file: fleet("http://schemas.aemp.org/fleet", "<EquipmentHeader><EquipmentID>E</EquipmentID></EquipmentHeader>"+hours("P1DT7H2M3S")), want: "E HOURS 31.0342" + at},
		{name: "minutes are not months", file: iso(hours("PT90M") + hours("P1M")), want: "A HOURS 1.5" + at + "; 2: …not a duration…"},
		{name: "serial in PIN", file: fleet("http://www.jcmanet.or.jp/english2017/ISO/15143/-3/20190501", "<EquipmentHeader><SerialNumber/><PIN>P</PIN></EquipmentHeader>"+hours("5")), want: "P HOURS 5" + at},
		{name: "prefixed names", file: `<f:Equipment xmlns:f="x"><f:EquipmentHeader><f:PIN>P</f:PIN></f:EquipmentHeader>` +
			`<f:Distance f:datetime="2026-03-20T03:00:00Z"><f:OdometerUnits>miles</f:OdometerUnits><f:Odometer>7</f:Odometer></f:Distance></f:Equipment>`, want: "P MILES 7" + at},
		{name: "idle hours are not hours", file: iso("<CumulativeIdleHours><Hour>5</Hour></CumulativeIdleHours>" + hours("")), want: "refused: The file is not empty…"},
		{name: "distance with no unit", file: iso("<Distance><Odometer>7</Odometer></Distance>"), want: "2: …unit of distance…"},
		{name: "float noise", file: iso(hours("1262.2500000001")), want: "A HOURS 1262.25" + at},
		{name: "no identifier", file: fleet("x", "<EquipmentHeader/>"+hours("5")), want: "2: The machine has no SerialNumber…"},
		{name: "cut short", file: strings.TrimSuffix(iso(hours("5")), "</Fleet>"), want: "refused: Line 2: The XML is not well formed…"},
		{name: "other XML", file: "<html><body>Sign in</body></html>", want: "refused: Line 1: The document is not an ISO 15143-3…"},
		{name: "wrapped, time last", file: `{"Fleet":{"Equipment":[` + machine + `],"SnapshotTime":"2026-03-20T03:00:00Z"}}`, want: "70011 HOURS 93.125" + at},
		{name: "one machine, not a list", file: `{"fleet":{"@snapshotTime":"2026-03-20T03:00:00Z","equipment":` + machine + `}}`, want: "70011 HOURS 93.125" + at},
		{name: "no time at all", file: "[" + machine + "]", want: "1: The counter has no datetime…"},
		{name: "null counter", file: `{"equipment":[{"equipmentHeader":{"pin":"P"},"cumulativeOperatingHours":null,"distance":{"odometer":null}}]}`, want: "refused: The file is not empty…"},
		{name: "a series of fuel", file: `{"Links":[],"FuelUsed":[{"FuelConsumed":5,"datetime":"2026-03-20T03:00:00Z"}]}`, want: "refused: The file is not empty…"},
		{name: "a series in XML", file: "<Messages><Links/>" + hours("5") + "</Messages>", want: "refused: Line 1: …name no machine…"},
		{name: "metres", file: iso("<Distance><OdometerUnits>metre</OdometerUnits><Odometer>58700</Odometer></Distance>"), want: "A KM 58.7" + at},
		{name: "empty fleet", file: `{"equipment":[]}`, want: ""},
		{name: "ambiguous text", file: `{"snapshotTime":"2026-03-20T03:00:00Z","equipment":[{"equipmentHeader":{"pin":"P"},"cumulativeOperatingHours":{"hour":"1,250"}}]}`, want: "1: …ambiguous…"},
		{name: "JSON cut short", file: "{\"equipment\":[\n" + machine, want: "refused: Line 2: The JSON is not well formed…"},
		{name: "too deep", file: `{"a":` + strings.Repeat("[", 500), want: "refused: Line 1: The document is too deep…"},
	})
}
