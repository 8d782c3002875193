package db

import "meterbook/internal/rental"

// Each of these but the last names something that has used a record since it moved in, or gives "".

// Quotes inside JSON text are escaped, so these are found only where they are fields.
const (
	fromFile      = `terms LIKE '%"movedIn":{%'`
	isOldInvoice  = `terms LIKE '%"invoice":{%'`
	billedOrKeyed = `(last_invoice_id IS NOT NULL OR NOT ` + fromFile + `)`
)

// CustomerUserSinceMove names a receipt of the customer, or a contract that has been invoiced or was not moved in.
func (tx *Tx) CustomerUserSinceMove(id rental.ID) (string, error) {
	return tx.firstUser([]any{id},
		`'contract ' || number FROM contracts WHERE customer_id = $1 AND `+billedOrKeyed,
		`'receipt ' || id FROM receipts WHERE customer_id = $1 AND NOT opening`)
}

// EquipmentUserSinceMove names such a contract of the unit, or a reading of a unit that no contract has.
func (tx *Tx) EquipmentUserSinceMove(id rental.ID) (string, error) {
	const contracts = `SELECT contract_id FROM placements WHERE equipment_id = $1 UNION ALL SELECT contract_id FROM contract_lines WHERE equipment_id = $1`
	return tx.firstUser([]any{id},
		`'contract ' || number FROM contracts WHERE id IN (`+contracts+`) AND `+billedOrKeyed,
		`'a reading of ' || name FROM meters WHERE equipment_id = $1 AND read_at IS NOT NULL AND NOT EXISTS (`+contracts+`)`)
}

// ContractUserSinceMove names what has happened to a moved-in contract, other than readings, or a contract under it.
func (tx *Tx) ContractUserSinceMove(c *rental.Contract) (string, error) {
	return tx.firstUser([]any{c.ID, c.Terms.MovedIn.Events},
		`summary FROM (SELECT summary FROM events WHERE contract_id = $1 AND kind NOT IN ('READING_RECORDED', 'READING_CORRECTED')
			ORDER BY id LIMIT 1 OFFSET $2) AS later`,
		`'Contract ' || number || ' is under it' FROM contracts WHERE master_id = $1 AND status <> 'CANCELLED'`)
}

// OpeningBalanceHolder names a contract of the customer that moved in with a balance: one that
// stands for an old invoice, or one that does not.
func (tx *Tx) OpeningBalanceHolder(customerID rental.ID, oldInvoice bool) (string, error) {
	kind := isOldInvoice
	if !oldInvoice {
		kind = `NOT ` + isOldInvoice
	}
	return tx.firstUser([]any{customerID}, `number FROM contracts WHERE customer_id = $1 AND opening_balance <> 0 AND `+kind)
}
