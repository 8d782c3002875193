package books

import (
	"math/rand/v2"
	"time"

	"meterbook/internal/rental"
)

// skipToClock gives the number after which a book's event ids start: the microseconds since 1970.
//
// A restore, by copying a file or by pg_restore, winds back every counter in the database and tells us nothing.
// The clock is not wound back, so an id that was given out after the backup is never given out again. A cursor
// that holds one then names no event, which is how the feed knows to refuse it.
//
// Ids must rise even if the clock does not. They then take a step at random, and are unlikely to repeat.
// They stay below 2^53, which JavaScript's numbers hold exactly, until the year 2255.
func skipToClock(lastEvent rental.ID) rental.ID {
	const longestStep = 1000
	if now := rental.ID(time.Now().UnixMicro()); now > lastEvent {
		return now
	}
	return lastEvent + rand.N[rental.ID](longestStep)
}
