package db

import "meterbook/internal/rental"

// AgreementsOfContract has the latest first, without their offers and signatures.
var AgreementsOfContract = Lookup[rental.Agreement]{
	`SELECT contract_id, version, issued_at, issued_by, signed_at, signer_name, witnessed_by FROM agreements
		WHERE contract_id AMONG ORDER BY contract_id, version DESC`,
	func(a *rental.Agreement) rental.ID { return a.ContractID }}

// Agreement gives one version of a contract's agreement, or the latest for 0. It is nil if there is none.
func (tx *Tx) Agreement(contractID rental.ID, version int64) (*rental.Agreement, error) {
	var found []*rental.Agreement
	err := tx.sql.Select(&found, `SELECT * FROM agreements WHERE contract_id = $1 AND CAST($2 AS BIGINT) IN (version, 0)
		ORDER BY version DESC LIMIT 1`, contractID, version)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// AddAgreement stores a new version.
func (tx *Tx) AddAgreement(a *rental.Agreement) error {
	return insertStructs(tx, "agreements", []*rental.Agreement{a})
}

// SaveSignature signs a stored agreement, and writes nothing else of it.
func (tx *Tx) SaveSignature(a *rental.Agreement) error {
	return tx.sql.Exec(`UPDATE agreements SET signed_at = $3, signer_name = $4, signature = $5, witnessed_by = $6
		WHERE contract_id = $1 AND version = $2 AND signed_at IS NULL`,
		a.ContractID, a.Version, a.SignedAt, a.SignerName, a.Signature, a.WitnessedBy)
}

// AgreementTerms gives the terms of hire that a version of the company had.
func (tx *Tx) AgreementTerms(company *rental.Company) (wording string, err error) {
	if company.AgreementTermsID == 0 {
		return "", nil
	}
	err = tx.sql.Get(&wording, `SELECT wording FROM agreement_terms WHERE id = $1`, company.AgreementTermsID)
	return wording, err
}

// AddAgreementTerms stores a new wording and gives its id.
func (tx *Tx) AddAgreementTerms(wording string) (rental.ID, error) {
	return tx.sql.InsertID(`INSERT INTO agreement_terms (wording) VALUES ($1)`, wording)
}
