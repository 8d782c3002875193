package batch_test

import (
	"fmt"
	"testing"

	"meterbook/internal/testing/apitest"
)

func TestTelematicsIsHeldToTheUnitsSerial(t *testing.T) {
	eachOffice(t, func(o office) {
		const serial = "ZK4401"
		o.Do(`mutation($id: ID!, $serial: String) { equipmentUpdate(input: {equipmentId: $id, serial: $serial}) { userErrors { message } } }`,
			apitest.Vars{"id": o.Do(`{ equipment(unitNumber: "EX-1001") { id } }`).Str("equipment.id"), "serial": serial})
		machine := func(identifiers string, hour int) string {
			return fmt.Sprintf(`{"EquipmentHeader":{"EquipmentID":"EX-1001"%s},"CumulativeOperatingHours":{"Hour":%d,"datetime":"2026-03-19T0%d:00:00Z"}}`,
				identifiers, 1200+hour, hour)
		}
		snapshot := fmt.Sprintf(`{"Equipment":[%s,%s,%s,%s,%s]}`, machine(`,"SerialNumber":"ZZ999"`, 1), machine(`,"PIN":"ZZ998"`, 2),
			machine(`,"SerialNumber":"QX7001"`, 3), machine(`,"SerialNumber":"BOX-1","PIN":"`+serial+`"`, 4), machine("", 5))
		o.imports(snapshot, "post", true).Get("batch").Want("counts.posted", "2",
			"rows.nodes.*.problem", `["SERIAL_MISMATCH","SERIAL_MISMATCH","UNKNOWN_EQUIPMENT",null,null]`)

		// A part of a count is spare only where the whole is read.
		o.imports("Serial,Date,Black,Copy Black,Copy Color\nQX7001,2026-03-15,120400,400,10\n").
			Want("batch.rows.nodes.*.status", `["READY","PASSED_OVER","EXCEPTION"]`)
	})
}
