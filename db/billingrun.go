package db

import (
	"encoding/json"
	"math/rand/v2"
	"strconv"

	"github.com/jmoiron/sqlx"

	"meterbook/internal/calc"
	"meterbook/internal/rental"
)

// Runs by id, and newest first.
var (
	BillingRunByID = lookupByID("billing_runs", runID)
	BillingRunList = newestFirst("billing_runs", runID)
)

func runID(r *rental.BillingRun) rental.ID { return r.ID }

// BillingRunResults lists a run's exceptions, or else the contracts that it invoiced.
func BillingRunResults(run rental.ID, exceptions bool) Listing[rental.BillingRunResult] {
	l := Listing[rental.BillingRunResult]{table: "billing_run_results", order: []string{"contract_id"},
		position: func(r *rental.BillingRunResult) []any { return []any{r.ContractID} }}
	return l.where("run_id = ?", run).when(exceptions, "code <> ''").when(!exceptions, "invoice_count > 0")
}

// DueContract is what planning a run needs to know of a contract.
type DueContract struct {
	// Family is the contract's master, or else itself.
	ID, Family rental.ID
	NextBillOn calc.Date
	Held       bool
	Meters     int
}

// EachDueContract goes through the contracts with a bill date up to a day, family by family.
func (tx *Tx) EachDueContract(through calc.Date, fn func(DueContract)) error {
	// Each half comes in order from an index, so they are merged, and nothing is sorted in memory.
	const due = `next_bill_on, hold_reason IS NOT NULL, (SELECT count(*) FROM contract_meters WHERE contract_id = c.id)
		FROM contracts c WHERE next_bill_on <= $1 AND master_id`
	return tx.sql.Each(`SELECT id, id, `+due+` IS NULL UNION ALL SELECT id, master_id, `+due+` IS NOT NULL ORDER BY 2, 1`,
		[]any{through}, func(rows *sqlx.Rows) error {
			var c DueContract
			if err := rows.Scan(&c.ID, &c.Family, &c.NextBillOn, &c.Held, &c.Meters); err != nil {
				return err
			}
			fn(c)
			return nil
		})
}

// StillDue leaves out the contracts that have been billed since a run was planned.
func (tx *Tx) StillDue(contracts []rental.ID, through calc.Date) (due []rental.ID, err error) {
	err = tx.sql.Select(&due, `SELECT id FROM contracts WHERE id`+tx.sql.Among(1)+`AND next_bill_on <= $2 ORDER BY id`,
		tx.sql.List(contracts), through)
	return due, err
}

// AddBillingRun stores a new run and sets its id.
func (tx *Tx) AddBillingRun(r *rental.BillingRun) (err error) {
	r.ID, err = tx.sql.InsertID(`INSERT INTO billing_runs (status, through, dry_run, started_at, started_by, ended_at,
		contracts_due, contracts_held, contracts_done, invoice_count, total, exception_count)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 0, 0, 0, 0)`,
		r.Status, r.Through, r.DryRun, r.StartedAt, r.StartedBy, r.EndedAt, r.ContractsDue, r.ContractsHeld)
	return err
}

// LockBillingRun gives nil for an unknown id. It comes after every other lock.
func (tx *Tx) LockBillingRun(id rental.ID) (*rental.BillingRun, error) {
	return Lookup[rental.BillingRun]{query: BillingRunByID.query + tx.sql.ForUpdate()}.Row(tx, id)
}

// SaveBillingRun stores a locked run's progress and its new results.
func (tx *Tx) SaveBillingRun(r *rental.BillingRun, results []*rental.BillingRunResult) error {
	if err := insertStructs(tx, "billing_run_results", results); err != nil {
		return err
	}
	return tx.sql.Exec(`UPDATE billing_runs
		SET status = $2, ended_at = $3, contracts_done = $4, invoice_count = $5, total = $6, exception_count = $7
		WHERE id = $1`, r.ID, r.Status, r.EndedAt, r.ContractsDone, r.InvoiceCount, r.Total, r.ExceptionCount)
}

// RunningBillingRuns is oldest first.
func (tx *Tx) RunningBillingRuns() (runs []*rental.BillingRun, err error) {
	err = tx.sql.Select(&runs, `SELECT * FROM billing_runs WHERE status = 'RUNNING' ORDER BY id`)
	return runs, err
}

// RunBatch is some contracts that a run bills on one book.
type RunBatch struct {
	ID        rental.ID
	Contracts []rental.ID
	// Failures counts the faults met by a batch that is down to one contract.
	Failures int
}

// AddRunBatches puts batches after a run's others.
func (tx *Tx) AddRunBatches(run rental.ID, batches ...RunBatch) error {
	rows := make([][]any, len(batches))
	for i, b := range batches {
		contracts, _ := json.Marshal(b.Contracts) // integers always encode
		rows[i] = []any{int64(run), string(contracts), int64(b.Failures)}
	}
	return tx.sql.InsertRows("billing_run_batches", []string{"run_id", "contracts", "failures"}, rows)
}

// NextRunBatches gives the first of a run's batches. While the ledger is locked nobody else takes those of a run that posts.
func (tx *Tx) NextRunBatches(run rental.ID, most int) (batches []*RunBatch, err error) {
	err = tx.sql.Each(`SELECT id, contracts, failures FROM billing_run_batches WHERE run_id = $1
		ORDER BY id LIMIT `+strconv.Itoa(most), []any{run},
		func(rows *sqlx.Rows) error {
			var (
				b         RunBatch
				contracts []byte
			)
			if err := rows.Scan(&b.ID, &contracts, &b.Failures); err != nil {
				return err
			}
			batches = append(batches, &b)
			return json.Unmarshal(contracts, &b.Contracts)
		})
	return batches, err
}

// PeekRunBatch gives one of a run's next batches, or nil. It takes no lock, so it picks
// at random to keep workers from repeating each other.
func (tx *Tx) PeekRunBatch(run rental.ID) (*RunBatch, error) {
	batches, err := tx.NextRunBatches(run, 32)
	if len(batches) == 0 {
		return nil, err
	}
	return batches[rand.N(len(batches))], err
}

// DeleteRunBatch reports false if another worker got there first.
func (tx *Tx) DeleteRunBatch(run rental.ID, batch *RunBatch) (bool, error) {
	if err := tx.sql.LockLedger(); err != nil {
		return false, err
	}
	// SQLite gives a deleted row's id out again, so the id alone does not tell.
	contracts, _ := json.Marshal(batch.Contracts) // integers always encode
	deleted, err := tx.sql.Affected(`DELETE FROM billing_run_batches WHERE id = $1 AND run_id = $2 AND contracts = $3`,
		batch.ID, run, string(contracts))
	return deleted == 1, err
}

// DeleteRunBatchesTo deletes a batch that NextRunBatches gave, with those before it.
func (tx *Tx) DeleteRunBatchesTo(run rental.ID, last *RunBatch) error {
	return tx.sql.Exec(`DELETE FROM billing_run_batches WHERE run_id = $1 AND id <= $2`, run, last.ID)
}

// DeleteRunBatches drops the work that a run has left, once the batches in hand are done.
func (tx *Tx) DeleteRunBatches(run rental.ID) error {
	if err := tx.sql.LockLedger(); err != nil {
		return err
	}
	return tx.sql.Exec(`DELETE FROM billing_run_batches WHERE run_id = $1`, run)
}

// JobLeader names the process that leads the job queue, or nobody. One that died is named for some seconds more.
func (tx *Tx) JobLeader() (name string, err error) {
	err = tx.sql.Get(&name, `SELECT coalesce(max(leader_id), '') FROM river_leader`)
	return name, err
}

// ContractNumbers gives the numbers of contracts by their ids.
func (tx *Tx) ContractNumbers(ids []rental.ID) (map[rental.ID]string, error) {
	var rows []rental.Contract
	err := tx.sql.Select(&rows, `SELECT id, number FROM contracts WHERE id`+tx.sql.Among(1), tx.sql.List(ids))
	numbers := make(map[rental.ID]string, len(rows))
	for _, c := range rows {
		numbers[c.ID] = c.Number
	}
	return numbers, err
}

// RunInvoiceIDs gives the invoices that a run has posted, in order. Those of one contract have numbers that follow each other.
func (tx *Tx) RunInvoiceIDs(run rental.ID) (ids []rental.ID, err error) {
	var results []rental.BillingRunResult
	err = tx.sql.Select(&results, `SELECT invoice_count, last_invoice_id FROM billing_run_results
		WHERE run_id = $1 AND last_invoice_id IS NOT NULL ORDER BY last_invoice_id`, run)
	for _, result := range results {
		for before := result.InvoiceCount - 1; before >= 0; before-- {
			ids = append(ids, *result.LastInvoiceID-rental.ID(before))
		}
	}
	return ids, err
}
