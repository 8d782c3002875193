package fleetfile

import (
	"strings"
	"unicode"
)

// renamed lists the API's input fields whose columns go by another name.
var renamed = map[string]string{
	"customerId": "Customer Number", "masterId": "Master Contract", "productClassId": "Class", "modelId": "Model", "ratePlanId": "Rate Plan", "plan": "Rate Plan",
	"acquiredAt": "Acquired", "precision": "Decimals", "original": "Original Reading", "current": "Current Reading", "ltd": "Life To Date", "code": "Meter Code",
	"outAt": "Start Date", "endsOn": "End Date", "dueBackAt": "Due Back", "poNumber": "PO Number", "meterBillingMode": "Billing Mode", "perUnit": "Rate",
	"billedTo": "Billed Through", "baseBilledTo": "Base Billed Through", "lastBilledOn": "Last Billed Date", "invoiced": "Meter Invoiced", "value": "Meter Out",
	"issuedOn": "Date", "dueOn": "Due Date", "amount": "Open Amount", "deposit": "Deposit Held",
	"equipmentId": "Unit Number", "meterId": "Meter", "contractId": "", "lineId": "",
}

// ColumnOf gives the template's heading for the field that a refusal names.
func ColumnOf(field string) string {
	last := field[strings.LastIndexByte(field, '.')+1:]
	if column, ok := renamed[last]; ok {
		return column
	}
	if last == "name" && last != field {
		return "Meter"
	}
	var heading strings.Builder
	for i, r := range last {
		switch {
		case unicode.IsDigit(r):
			return ""
		case i == 0:
			r = unicode.ToUpper(r)
		case unicode.IsUpper(r):
			heading.WriteByte(' ')
		}
		heading.WriteRune(r)
	}
	return heading.String()
}
