// Package speed holds the benchmark that scripts/benchmark runs, and nothing else. It builds the
// program and measures it from outside, as a command and over HTTP, each time beside a baseline.
package speed
