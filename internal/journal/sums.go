package journal

import (
	"cmp"
	"slices"

	"meterbook/internal/calc"
	"meterbook/internal/reportrow"
)

// EachDay is Each with one entry a day, which has that day's sum on each account.
func (j *Journal) EachDay(fn func(*reportrow.AccountingEntry) error) error {
	sum := &reportrow.AccountingEntry{}
	finishDay := func() error {
		if len(sum.Lines) == 0 {
			return nil
		}
		slices.SortFunc(sum.Lines, byAccount)
		return fn(sum)
	}
	err := j.Each(func(entry *reportrow.AccountingEntry) error {
		if entry.Day != sum.Day {
			if err := finishDay(); err != nil {
				return err
			}
			sum = &reportrow.AccountingEntry{
				Day: entry.Day, Kind: reportrow.DayEntry, Reference: "MB-" + string(entry.Day), Description: "Meterbook, all of the day",
			}
		}
		for _, line := range entry.Lines {
			sum.Lines = addLine(sum.Lines, *line)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return finishDay()
}

// TrialBalance sums the entries by account.
func (j *Journal) TrialBalance() (*reportrow.TrialBalance, error) {
	trial := &reportrow.TrialBalance{}
	err := j.Each(func(entry *reportrow.AccountingEntry) error {
		trial.Entries++
		for _, line := range entry.Lines {
			trial.Lines = addLine(trial.Lines, *line)
		}
		return nil
	})
	slices.SortFunc(trial.Lines, byAccount)
	for _, line := range trial.Lines {
		trial.Debits = calc.Sum(trial.Debits, max(line.Amount, 0))
		trial.Credits = calc.Sum(trial.Credits, max(line.Amount.Neg(), 0))
	}
	return trial, err
}

func byAccount(x, y *reportrow.AccountingLine) int { return cmp.Compare(x.Account, y.Account) }
