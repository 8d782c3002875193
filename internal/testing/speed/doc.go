// Package speed holds the benchmarks that scripts/benchmark and scripts/compare run, and nothing else. They
// measure the program from outside, as a command and over HTTP, beside bare SQL or an earlier program.
package speed
