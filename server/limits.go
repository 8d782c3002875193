package server

import "time"

// These are listed in docs/limits.md.
const (
	maxBodyBytes   = 4 << 20
	maxUploadBytes = 101 << 20 // the largest import, and the form around it
	maxQueryBytes  = 256 << 10
	maxTokens      = 15_000
	maxDepth       = 20
	maxAliases     = 200
	maxDefinitions = 200
	// maxSelections counts a fragment's fields again at each spread.
	maxSelections = 5_000
	// maxRepeats bounds validation, which compares every two fields of one name.
	maxRepeats = 300

	// maxCost is the most values in an answer, estimated before the query runs and counted while it does.
	maxCost = 500_000
	// itemCost is what the running count charges for an item of a list, which takes a goroutine.
	itemCost = 5
	// assumedListSize stands in, in the estimate, for a list that has no page size.
	assumedListSize = 5

	// burstSeconds is how many seconds' worth of requests may come at once.
	burstSeconds = 5
	// maxDownloads leaves database connections for the counter: a slow download holds one. Others wait.
	maxDownloads = 6
	// transferTime is the time for a request with a file, up or down.
	transferTime = 15 * time.Minute
)
