package db

import "meterbook/internal/rental"

// LinksOfCustomer has those that are not revoked, newest first. Some may have expired.
var LinksOfCustomer = Lookup[rental.CustomerLink]{
	`SELECT * FROM customer_links WHERE customer_id AMONG AND revoked_at IS NULL ORDER BY id DESC`,
	func(l *rental.CustomerLink) rental.ID { return l.CustomerID }}

// AddCustomerLink sets the link's id.
func (tx *Tx) AddCustomerLink(l *rental.CustomerLink) (err error) {
	l.ID, err = tx.sql.InsertID(`INSERT INTO customer_links (customer_id, invoice_id, token_hash, purpose, created_at, created_by, expires_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`, l.CustomerID, l.InvoiceID, l.TokenHash, l.Purpose, l.CreatedAt, l.CreatedBy, l.ExpiresAt)
	return err
}

// WorkingLink gives nil for a token that is unknown, expired or revoked.
func (tx *Tx) WorkingLink(tokenHash string, now rental.Time) (*rental.CustomerLink, error) {
	var found []*rental.CustomerLink
	err := tx.sql.Select(&found, `SELECT * FROM customer_links WHERE token_hash = $1 AND expires_at > $2 AND revoked_at IS NULL`, tokenHash, now)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// RevokeCustomerLinks ends one of a customer's links, or all for nil, and counts them. An earlier revocation keeps its time.
func (tx *Tx) RevokeCustomerLinks(customerID rental.ID, linkID *rental.ID, now rental.Time) (int64, error) {
	return tx.sql.Affected(`UPDATE customer_links SET revoked_at = coalesce(revoked_at, $3)
		WHERE customer_id = $1 AND id = coalesce($2, id)`, customerID, linkID, now)
}
