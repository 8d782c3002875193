package calc_test

import (
	"testing"
	"time"

	"meterbook/internal/calc"
)

func TestEveryDateAgreesWithTheStandardLibrary(t *testing.T) {
	for day := time.Date(1900, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 3000; day = day.AddDate(0, 0, 1) {
		date := calc.DateOf(day.Add(23 * time.Hour))
		if string(date) != day.Format(time.DateOnly) || !date.Start(time.UTC).Equal(day) {
			t.Fatalf("%s is written %s, and read back as %s", day, date, date.Start(time.UTC))
		}
	}
}
