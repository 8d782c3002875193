package billing

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"meterbook/internal/calc"
	"meterbook/internal/refusal"
	"meterbook/internal/rental"
)

// Usage is far beyond a unit's habit at this many times its working pace, once that pace
// rests on a week of readings.
const (
	habitFactor  = 5
	habitAtLeast = 7 * rental.Day
)

// fits refuses a reading that is out of order with its neighbours.
func (b *Book) fits(m *rental.Meter, before, r, after *rental.Reading, field string) error {
	from := countOf(m, before)
	earlier := "the meter's opening count, " + calc.Units(from)
	if before != nil {
		earlier = "the reading before it, " + calc.Units(from) + " on " + b.when(before.ReadAt)
	}
	switch {
	case is(r.Reason, rental.Rollover) && !r.Value.LessThan(from):
		return refusal.Invalid("reason", "%s is not below %s, so the dial has not rolled over. Take the reason away.", calc.Units(r.Value), earlier)
	case r.MeterOutEnd != nil && r.MeterOutEnd.LessThan(from):
		return refusal.New(refusal.ReadingTooLow, "meterOutEnd", "%s is below %s. Give the old meter's final count.", calc.Units(*r.MeterOutEnd), earlier)
	case r.MeterInStart != nil && r.Value.LessThan(*r.MeterInStart):
		return refusal.New(refusal.ReadingTooLow, field, "%s is below the new meter's starting count, %s. Check both.", calc.Units(r.Value), calc.Units(*r.MeterInStart))
	case r.Reached().LessThan(from):
		return refusal.New(refusal.ReadingTooLow, field,
			"%s is below %s. Check it, or give the reason: a rollover, a new meter or a correction.", calc.Units(r.Value), earlier)
	case after != nil && after.Reached().LessThan(r.Value):
		return refusal.New(refusal.ReadingTooHigh, field, "%s is above the reading after it, %s on %s. Check the count and the time, or correct that reading.",
			calc.Units(r.Value), calc.Units(after.Reached()), b.when(after.ReadAt))
	}
	return nil
}

// billedOver gives the spans whose billed usage a replacement or a credit would change.
// A plain reading between billed ones changes none.
func (b *Book) billedOver(r *rental.Reading) []*rental.MeterSpan {
	if r.MeterOutEnd == nil && r.Credit.IsZero() {
		return nil
	}
	return filter(b.meterSpans[r.MeterID], func(s *rental.MeterSpan) bool { return s.StartsAt <= r.ReadAt && r.ReadAt < billedUntil(s) })
}

// mayChangeBilled lets a replacement or a credit into billed time, for the billing role and one reading at a time.
func (b *Book) mayChangeBilled(r *rental.Reading, e entry) error {
	for _, s := range b.billedOver(r) {
		billed := "Contract " + b.Contracts[s.ContractID].Number + " has billed this meter up to " + b.when(billedUntil(s))
		if e.inBulk {
			return refusal.New(refusal.AlreadyBilled, "", "%s. Give a later time, or record this reading by itself, which restates that period.", billed)
		}
		if err := b.checkAfterOpening(s, r); err != nil {
			return err
		}
		b.needBillingRole("", billed+", so a replacement or a credit before then restates that period")
	}
	return nil
}

func billedUntil(s *rental.MeterSpan) rental.Time {
	if s.Finished() {
		return max(*s.EndsAt, s.BilledUntil)
	}
	return s.BilledUntil
}

// canStrike tells whether a new reading may supersede the one before it.
func (b *Book) canStrike(r *rental.Reading) error {
	if r == nil {
		return refusal.Invalid("reason", "There is no earlier reading to correct. Change the meter's opening count instead.")
	}
	for _, s := range b.meterSpans[r.MeterID] {
		if s.StartsAt <= r.ReadAt && r.ReadAt <= billedUntil(s) || is(s.LastReading, r.Place) {
			return refusal.New(refusal.AlreadyBilled, "reason", "Contract %s counts on the reading before, %s. Correct that reading to its right value instead, with readingCorrect.",
				b.Contracts[s.ContractID].Number, calc.Units(r.Value))
		}
	}
	return nil
}

// oddities lists what a person should look at before the reading is billed.
func (b *Book) oddities(m *rental.Meter, before, r *rental.Reading, latest bool) (warnings []rental.Warning) {
	if before == nil {
		return nil
	}
	used, elapsed := r.UsedSince(before.Value), int64(r.ReadAt-before.ReadAt)
	if used.IsZero() {
		return nil
	}
	since := func() string {
		return fmt.Sprintf("%s counted %s since %s", b.meterName(m), calc.Units(used), b.when(before.ReadAt))
	}
	// One step of the dial may tick over in no time at all.
	step := decimal.New(1, -int32(m.Precision))
	clock := calc.Pace{Units: decimal.NewFromInt(1), Seconds: m.Kind.Seconds()}.Over(elapsed, m.Precision)
	if m.Kind.Seconds() > 0 && used.GreaterThan(clock.Add(step)) {
		warnings = append(warnings, rental.Warning{Code: rental.BeyondClock, Message: fmt.Sprintf("%s, but only %s %s have passed.", since(), calc.Units(clock), m.Kind.Word())})
	} else if habit := b.pace(before, true); habit.Seconds >= int64(habitAtLeast) {
		usual := habit.Over(max(elapsed, int64(rental.Day)), m.Precision)
		if used.GreaterThan(usual.Add(step).Mul(decimal.NewFromInt(habitFactor))) {
			warnings = append(warnings, rental.Warning{Code: rental.BeyondHabit, Message: fmt.Sprintf("%s, where about %s would be usual.", since(), calc.Units(usual))})
		}
	}
	if latest {
		warnings = append(warnings, b.overMaximum(m, r.ReadAt, used.Sub(r.Credit))...)
	}
	return warnings
}

// overMaximum warns when more usage would take an open period past a contract meter's maximum.
func (b *Book) overMaximum(m *rental.Meter, at rental.Time, more decimal.Decimal) (warnings []rental.Warning) {
	own := b.ownMeter(m.ID)
	if own == nil {
		return nil
	}
	for _, cm := range []*rental.ContractMeter{own, b.pool(own)} {
		if cm == nil || cm.Maximum == nil || cm.Settled || b.absorbed(cm) {
			continue
		}
		used := more
		if cm != own {
			used = more.Mul(own.Weight)
		}
		running, err := b.Running(cm.ID)
		if err != nil || running == nil {
			continue
		}
		_, periods := b.openPeriods(cm, at)
		if used, most := used.Add(running.Used), cm.Maximum.Mul(decimal.NewFromInt(int64(periods))); used.GreaterThan(most) {
			warnings = append(warnings, rental.Warning{Code: rental.BeyondMaximum,
				Message: fmt.Sprintf("%s would reach %s this period, past its maximum of %s.", cm.Name, calc.Units(used), calc.Units(most))})
		}
	}
	return warnings
}

// weigh refuses a reading with warnings unless they are confirmed, now or later.
func (b *Book) weigh(r *rental.Reading, warnings []rental.Warning, e entry) error {
	if len(warnings) == 0 {
		return nil
	}
	messages := make([]string, len(warnings))
	for i := range warnings {
		warnings[i].Field, messages[i] = e.valueField(), warnings[i].Message
	}
	r.Warning = strings.Join(messages, " ")
	switch {
	case e.confirm:
		r.ConfirmedBy = b.Actor.Name
		b.Warnings = append(b.Warnings, warnings...)
	case !e.later:
		return refusal.New(refusal.NeedsConfirmation, e.valueField(), "%s Check the reading, or confirm it.", r.Warning)
	}
	return nil
}

// farFromFile questions a meter's first count out, which has no dated reading to be judged against. It may be a
// slip such as 4100 for 410, or the count on file may simply be old, so it never stops the action.
func (b *Book) farFromFile(m *rental.Meter, value decimal.Decimal, field string) []rental.Warning {
	const dayOfWork = 24
	leeway := decimal.Max(m.Opening.Shift(-1), decimal.NewFromInt(dayOfWork))
	if m.Opening.IsZero() || !value.GreaterThan(m.Opening.Add(leeway)) {
		return nil
	}
	message := fmt.Sprintf("%s goes out at %s, but has %s on file.", b.meterName(m), calc.Units(value), calc.Units(m.Opening))
	return []rental.Warning{{Code: rental.FarFromFile, Field: field, Message: message}}
}
