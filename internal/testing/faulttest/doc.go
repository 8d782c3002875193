// Package faulttest runs the real binary and kills it, or its database, in the middle of its work.
// It holds only tests. For a long run:
//
//	go test ./internal/testing/faulttest -run Faults -v -timeout 0 -rounds 200
package faulttest
