package demo

import (
	"context"
	"fmt"
	"time"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
	"meterbook/internal/service"
	"meterbook/internal/telematics"
)

// sampleFeed leaves a paused feed whose one invented count waits in a batch, and shows on the return screen. Nothing is dialled.
func sampleFeed(ctx context.Context, svc *service.Service) error {
	feed, err := svc.SaveFeed(ctx, rental.TelematicsFeedInput{
		Name: new("Trackers (sample, with an invented count)"), URL: new("https://telematics.larkspur.example/Fleet"),
		SignIn: new(rental.BearerSignIn), Secret: new("invented"), Paused: new(true),
	}, nil)
	if err != nil {
		return err
	}
	now := svc.Now().In(time.UTC)
	document := fmt.Appendf(nil, `{"Equipment": [{"EquipmentHeader": {"EquipmentID": "EX-1001"},
		"CumulativeOperatingHours": {"Hour": 1562.5, "datetime": %q}}]}`, now.Add(-5*time.Hour).Format(time.RFC3339))
	page, err := readingfile.ReadFleetPage(document, tablefile.Options{Zone: time.UTC, Now: now})
	if err != nil {
		return err
	}
	return svc.TakeSnapshot(ctx, feed, telematics.Snapshot{Pages: []telematics.Page{{Number: 1, File: page}}})
}
