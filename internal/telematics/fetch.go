// Package telematics fetches a provider's ISO 15143-3 fleet snapshot, page by page.
//
// Every address is built from the feed's own. A next link only says that there is more, because providers
// send links that point at the same page, or at a host that must not be given the credentials.
package telematics

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/outbound"
	"meterbook/internal/rental"
)

const (
	// machinesOnAPage is the standard's size of a page.
	machinesOnAPage = 100
	maxPages        = 500
	pagePlaceholder = "{page}"
)

// Page is one page of a fleet, as read.
type Page struct {
	Number int
	*readingfile.File
}

// Snapshot is as much of a fleet as a poll got.
type Snapshot struct {
	Pages []Page
	// Fault says why it is not the whole fleet, in words for the user. It quotes nothing of an answer, which might echo a secret.
	Fault string
	// Wait is the seconds that the provider asked for, and ResumePage the page that it would not give yet.
	Wait       rental.Time
	ResumePage *int
}

// Fetch asks for each page once.
func Fetch(ctx context.Context, client *outbound.Client, feed *rental.TelematicsFeed, options tablefile.Options) Snapshot {
	var snapshot Snapshot
	provider, err := signIn(ctx, client, feed)
	if err != nil {
		snapshot.fail("Signing in", err)
		return snapshot
	}
	first := firstPage(feed)
	// A provider that numbers from 1 answers for page 0 with a refusal, an empty page or its page 1.
	tryingZero := first == 0 && feed.FirstPage == nil
	var earlier []string
	for number := first; number < first+maxPages; number++ {
		page, err := provider.page(ctx, number, options)
		mayBeMissing := number > first || tryingZero
		if mayBeMissing && isNoSuchPage(err) {
			page, err = &readingfile.File{}, nil
		}
		if err != nil {
			snapshot.fail(fmt.Sprintf("Page %d", number), err)
			if isSlowDown(err) {
				snapshot.ResumePage = &number
			}
			return snapshot
		}
		repeats := slices.Contains(earlier, page.FirstMachine)
		if page.Machines > 0 && !repeats {
			snapshot.Pages = append(snapshot.Pages, Page{number, page})
			earlier = append(earlier, page.FirstMachine)
		}
		offersMore := page.HasNextPage || page.Machines >= machinesOnAPage
		mayRepeatZero := tryingZero && number == 1
		switch {
		case tryingZero && number == 0 && page.Machines == 0:
			first = 1
			tryingZero = false
		case page.Machines == 0 || !offersMore:
			return snapshot
		case repeats && !mayRepeatZero:
			return snapshot
		}
	}
	snapshot.Fault = fmt.Sprintf("The fleet has more than %d pages, and the rest were not read. Split it with the provider.", maxPages)
	return snapshot
}

func firstPage(feed *rental.TelematicsFeed) int {
	switch {
	case feed.ResumePage != nil:
		return *feed.ResumePage
	case feed.FirstPage != nil:
		return *feed.FirstPage
	}
	return 0
}

// PageURL gives the address of a page of a fleet.
func PageURL(fleet string, number int) string {
	page := strconv.Itoa(number)
	if strings.Contains(fleet, pagePlaceholder) {
		return strings.ReplaceAll(fleet, pagePlaceholder, page)
	}
	parsed, err := url.Parse(fleet)
	if err != nil {
		return fleet // and is refused as it is
	}
	return parsed.JoinPath(page).String()
}

func (s *Snapshot) fail(step string, err error) {
	s.Fault = step + " failed: " + outbound.Describe(err) + "."
	if refused, ok := errors.AsType[*statusError](err); ok {
		s.Wait = refused.wait
	}
}

func isNoSuchPage(err error) bool {
	return hasStatus(err, http.StatusNotFound, http.StatusBadRequest, http.StatusUnprocessableEntity, http.StatusNoContent)
}

func isSlowDown(err error) bool { return hasStatus(err, http.StatusTooManyRequests) }

func hasStatus(err error, statuses ...int) bool {
	refused, ok := errors.AsType[*statusError](err)
	return ok && slices.Contains(statuses, refused.status)
}
