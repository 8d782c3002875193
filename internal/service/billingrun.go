package service

import (
	"context"
	"time"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// batchCharges is about how many charges a batch makes. The counter waits for the batches
// in hand, so it is as small as it can be without slowing the run.
const batchCharges = 150

// StartBillingRun plans a run over the contracts that are due. Package jobs then bills its batches.
func (s *Service) StartBillingRun(ctx context.Context, in rental.BillingRunStartInput, key *string) (*rental.BillingRun, error) {
	var plan runPlan
	if err := s.read(ctx, func(tx *db.Tx) error {
		company, err := tx.Company()
		if err != nil {
			return err
		}
		today := s.Now().Date(company.Zone())
		plan.through = today
		if in.Through != nil {
			plan.through = *in.Through
		}
		if err := billing.CheckThrough("through", plan.through, today); err != nil {
			return err
		}
		return tx.EachDueContract(plan.through, plan.add)
	}); err != nil {
		return nil, while("finding the contracts that are due", err)
	}
	run, err := write(ctx, s, "billingRunStart", key, in, func(w *work) (*rental.BillingRun, error) {
		run := &rental.BillingRun{
			Status: rental.RunRunning, Through: plan.through, DryRun: in.DryRun, StartedAt: w.now, StartedBy: w.actor.Name,
			ContractsDue: plan.due, ContractsHeld: plan.held,
		}
		run.Count(0, nil, w.now)
		if err := w.tx.AddBillingRun(run); err != nil {
			return nil, err
		}
		w.subject = "billing run " + run.ID.String()
		return run, w.tx.AddRunBatches(run.ID, plan.batches...)
	})
	select {
	case s.runStarted <- struct{}{}:
	default:
	}
	return run, err
}

// RunStarted wakes this process's worker. Those of other processes find a run by looking.
func (s *Service) RunStarted() <-chan struct{} { return s.runStarted }

// runPlan cuts the contracts that are due into batches. A family shares pools, and so stays together.
type runPlan struct {
	through   calc.Date
	due, held int
	batches   []db.RunBatch
	// family and charges describe the last batch.
	family  rental.ID
	charges int
}

func (p *runPlan) add(c db.DueContract) {
	if c.Held {
		p.held++
		return
	}
	lastIsFull := p.charges >= batchCharges && c.Family != p.family
	if len(p.batches) == 0 || lastIsFull {
		p.batches = append(p.batches, db.RunBatch{})
		p.charges = 0
	}
	last := &p.batches[len(p.batches)-1]
	last.Contracts = append(last.Contracts, c.ID)
	periods := 1 + c.NextBillOn.DaysUntil(p.through)/28
	p.charges += periods * (1 + c.Meters)
	p.family = c.Family
	p.due++
}

// StopBillingRun drops the work that a run has left.
func (s *Service) StopBillingRun(ctx context.Context, id rental.ID, key *string) (*rental.BillingRun, error) {
	return write(ctx, s, "billingRunStop", key, map[string]any{"billingRunId": id}, func(w *work) (*rental.BillingRun, error) {
		if err := w.tx.DeleteRunBatches(id); err != nil {
			return nil, err
		}
		run, err := w.tx.LockBillingRun(id)
		switch {
		case err != nil:
			return nil, err
		case run == nil:
			return nil, noSuchRun("billingRunId", id)
		case run.Status != rental.RunRunning:
			return nil, refusal.New(refusal.WrongStatus, "billingRunId", "This run has ended already. To undo an invoice, reverse it.")
		}
		run.Status = rental.RunStopped
		run.EndedAt = &w.now
		w.subject = "billing run " + id.String()
		return run, w.tx.SaveBillingRun(run, nil)
	})
}

func noSuchRun(field string, id rental.ID) error {
	return refusal.New(refusal.NotFound, field, "There is no billing run %s. Check the id.", id)
}

// BillingRun gives nil for an unknown id.
func (s *Service) BillingRun(ctx context.Context, id rental.ID) (run *rental.BillingRun, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		run, err = db.BillingRunByID.Row(tx, id)
		return err
	})
	return run, while("reading billing run "+id.String(), err)
}

// RunningBillingRuns is oldest first.
func (s *Service) RunningBillingRuns(ctx context.Context) (runs []*rental.BillingRun, err error) {
	err = s.read(ctx, func(tx *db.Tx) error {
		runs, err = tx.RunningBillingRuns()
		return err
	})
	return runs, while("listing the running billing runs", err)
}

// FollowBillingRun sends a run as it stands, and again whenever it has moved on, until it or the context ends.
// It outlasts a database that is away for a while.
func (s *Service) FollowBillingRun(ctx context.Context, id rental.ID) (<-chan *rental.BillingRun, error) {
	const pause = 100 * time.Millisecond
	run, err := s.BillingRun(ctx, id)
	if err != nil {
		return nil, err
	}
	if run == nil {
		return nil, noSuchRun("id", id)
	}
	states := make(chan *rental.BillingRun, 1)
	states <- run
	go func() {
		defer close(states)
		for run.Status == rental.RunRunning {
			select {
			case <-time.After(pause):
			case <-ctx.Done():
				return
			}
			next, _ := s.BillingRun(ctx, id) // after a failure it looks again
			movedOn := next != nil && (next.ContractsDone != run.ContractsDone || next.Status != run.Status)
			if movedOn {
				select {
				case states <- next:
					run = next
				case <-ctx.Done():
				}
			}
		}
	}()
	return states, nil
}
