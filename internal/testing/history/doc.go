// Package history holds only tests. They play seeded random histories of contracts through the
// API, and hold the bills to a simple model of the meters and to the stateless quotes.
//
// To search further, or to see one history again:
//
//	go test ./internal/testing/history -histories 2000
//	go test ./internal/testing/history -first 17 -histories 1 -v
package history
