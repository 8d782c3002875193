package server

import "time"

// These are listed in docs/limits.md.
const (
	maxBodyBytes   = 4 << 20
	maxUploadBytes = 101 << 20 // the largest import, and the form around it
	maxFieldBytes  = 14 << 20  // the operations of an upload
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
	// maxUploads bounds the uploads that are on the temporary disk. Others wait, unless they are small.
	maxUploads       = 4
	smallUploadBytes = 256 << 10
	// maxReports and maxPapers are made at once, each on a database connection. Others wait.
	maxReports = 4
	maxPapers  = 4
	// maxReportsEach and maxReportsInAll bound the reports that are asked for and not yet delivered, which take disk space.
	maxReportsEach  = 10
	maxReportsInAll = 50
	// stallTime is how long a file, up or down, may make no headway.
	stallTime = time.Minute

	maxSubscriptionsEach  = 50
	maxSubscriptionsInAll = 500
	// transferTime is the time for a request with a file, up or down.
	transferTime = 15 * time.Minute

	maxSocketsEach      = 100
	maxSocketsInAll     = 1_000
	maxSocketOperations = 100
	// socketInitTime and maxSocketInitBytes are all that a WebSocket gets until its caller has signed in.
	socketInitTime     = 10 * time.Second
	maxSocketInitBytes = 64 << 10
)
