package service

import (
	"context"

	"meterbook/db"
	"meterbook/internal/billing"
	"meterbook/internal/rental"
)

// RecordReading records what a meter shows.
func (s *Service) RecordReading(ctx context.Context, in rental.ReadingInput, key *string) (*rental.Reading, error) {
	act := func(b *billing.Book) (*rental.Reading, error) { return b.RecordNamed(in) }
	return edit(ctx, s, "readingRecord", key, in, wantForReading(in), heldTo(in.PreviewToken, act))
}

// PreviewReading shows what RecordReading would restate.
func (s *Service) PreviewReading(ctx context.Context, in rental.ReadingInput) (*rental.Posting, error) {
	in.Confirm = true
	return previewOf(ctx, s, wantForReading(in), func(b *billing.Book) (*rental.Reading, error) { return b.RecordNamed(in) })
}

func wantForReading(in rental.ReadingInput) db.Want {
	return db.Want{Meters: given(in.MeterID), Units: given(in.UnitNumber), Since: since(in.ReadAt)}
}

// ConfirmReading lets a reading with a warning be billed.
func (s *Service) ConfirmReading(ctx context.Context, id rental.ID, key *string) (*rental.Reading, error) {
	want := db.Want{Readings: ids{id}}
	return edit(ctx, s, "readingConfirm", key, map[string]any{"readingId": id}, want, func(b *billing.Book) (*rental.Reading, error) {
		return b.Confirm(id)
	})
}

// EstimateReading records a guess at a missing reading.
func (s *Service) EstimateReading(ctx context.Context, in rental.ReadingEstimateInput, key *string) (*rental.Reading, error) {
	want := db.Want{Meters: ids{in.MeterID}, Since: since(in.ReadAt)}
	return edit(ctx, s, "readingEstimate", key, in, want, func(b *billing.Book) (*rental.Reading, error) { return b.Estimate(in) })
}

// ReplaceMeter records that a unit's dial was swapped.
func (s *Service) ReplaceMeter(ctx context.Context, in rental.MeterReplacementInput, key *string) (*rental.Reading, error) {
	act := func(b *billing.Book) (*rental.Reading, error) { return b.ReplaceMeter(in) }
	return edit(ctx, s, "meterExchange", key, in, wantForReplacement(in), heldTo(in.PreviewToken, act))
}

// PreviewReplacement shows what ReplaceMeter would restate.
func (s *Service) PreviewReplacement(ctx context.Context, in rental.MeterReplacementInput) (*rental.Posting, error) {
	in.Confirm = true
	return previewOf(ctx, s, wantForReplacement(in), func(b *billing.Book) (*rental.Reading, error) { return b.ReplaceMeter(in) })
}

func wantForReplacement(in rental.MeterReplacementInput) db.Want {
	return db.Want{Meters: ids{in.MeterID}, Since: since(in.At)}
}

// RecordLabour adds a work order's time to a labour meter.
func (s *Service) RecordLabour(ctx context.Context, in rental.LabourInput, key *string) (*rental.Reading, error) {
	want := db.Want{ContractMeters: ids{in.ContractMeterID}, Since: since(in.StoppedAt)}
	return edit(ctx, s, "labourRecord", key, in, want, func(b *billing.Book) (*rental.Reading, error) { return b.RecordLabour(in) })
}

// CorrectReading supersedes a reading and bills again what rested on it.
func (s *Service) CorrectReading(ctx context.Context, in rental.ReadingCorrectInput, key *string) (*rental.Posting, error) {
	want := db.Want{Readings: ids{in.ReadingID}, History: true}
	return edit(ctx, s, "readingCorrect", key, in, want, func(b *billing.Book) (*rental.Posting, error) {
		reading, err := b.Correct(in)
		if err != nil {
			return nil, err
		}
		posting, err := b.Posting(in.PreviewToken)
		posting.Reading = reading
		return posting, err
	})
}

// PreviewCorrection shows what CorrectReading would credit and bill.
func (s *Service) PreviewCorrection(ctx context.Context, in rental.ReadingCorrectInput) (*rental.Posting, error) {
	in.Confirm = true
	want := db.Want{Readings: ids{in.ReadingID}, History: true}
	return previewOf(ctx, s, want, func(b *billing.Book) (*rental.Reading, error) { return b.Correct(in) })
}
