package cli

// heapFloor keeps the collector from running every few megabytes while little is live, as between
// requests or batches. Its pages are never touched, so they take no memory themselves. Unlike a
// higher GOGC, it does not multiply the memory that a large import needs.
func heapFloor() []byte { return make([]byte, 32<<20) }
