package billing

import (
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// RecordLabour adds a work order's time to a labour meter, in the period that the work ended in.
func (b *Book) RecordLabour(in rental.LabourInput) (*rental.Reading, error) {
	cm, c, err := b.contractMeter(in.ContractMeterID, rental.Open)
	if err != nil {
		return nil, err
	}
	span := b.openSpan(cm)
	if span == nil || !b.Meters[span.MeterID].Labour {
		return nil, refusal.Invalid("contractMeterId", "%s is not a running labour meter. Choose one that is.", cm.Name)
	}
	m := b.Meters[span.MeterID]
	at, err := b.moment("stoppedAt", in.StoppedAt)
	if err != nil {
		return nil, err
	}
	seconds, err := workedSeconds(in)
	err = refusal.First(
		err, rental.Required("workOrder", in.WorkOrder), rental.CheckText("note", in.Note), rental.CheckName("technician", in.Technician),
		rental.CheckName("task", in.Task), calc.IfGiven(calc.CheckQuantity, "hoursToBill", in.HoursToBill),
	)
	if err != nil {
		return nil, err
	}
	if at < span.StartsAt {
		return nil, refusal.Invalid("stoppedAt", "The work ended before the meter started, on %s. Check the date.", b.when(span.StartsAt))
	}
	if err := b.inTerm("stoppedAt", c, at); err != nil {
		return nil, err
	}
	onTheMeter := func(seconds decimal.Decimal) decimal.Decimal {
		return seconds.DivRound(decimal.NewFromInt(m.Kind.Seconds()), int32(m.Precision))
	}
	worked := onTheMeter(seconds)
	added := worked
	if in.HoursToBill != nil {
		added = onTheMeter(in.HoursToBill.Mul(decimal.NewFromInt(rental.Hours.Seconds())))
	}

	// Work keyed in after its period was billed goes on the next charge.
	r := b.blankReading(m, max(at, billedUntil(span)), rental.FromLabour)
	before, _ := b.neighbours(r)
	r.Added, r.Value, r.WorkOrder, r.Note = &added, countOf(m, before).Add(added), in.WorkOrder, in.Note
	r.Job = &rental.LabourJob{Technician: strings.TrimSpace(in.Technician), Task: strings.TrimSpace(in.Task), Worked: worked}
	if err := refusal.First(
		calc.CheckQuantity("minutes", m.Current.Add(added)),
		b.weigh(r, b.overMaximum(m, r.ReadAt, added), entry{confirm: in.Confirm, field: "minutes"}),
	); err != nil {
		return nil, err
	}
	b.link(r)
	b.readingEvent(rental.ReadingRecorded, r, "worked on "+in.WorkOrder)
	return r, nil
}

func workedSeconds(in rental.LabourInput) (decimal.Decimal, error) {
	switch {
	case (in.Minutes == nil) == (in.StartedAt == nil):
		return decimal.Zero, refusal.Invalid("minutes", "Give either minutes, or startedAt and stoppedAt.")
	case in.Minutes != nil && in.Minutes.IsZero():
		return decimal.Zero, refusal.Invalid("minutes", "No time was worked. Give more than 0.")
	case in.Minutes != nil:
		return in.Minutes.Mul(decimal.NewFromInt(60)), calc.CheckQuantity("minutes", *in.Minutes)
	case in.StoppedAt == nil || *in.StoppedAt <= *in.StartedAt:
		return decimal.Zero, refusal.Invalid("stoppedAt", "Work must stop after it starts. Give a later time.")
	}
	return decimal.NewFromInt(int64(*in.StoppedAt - *in.StartedAt)), nil
}
