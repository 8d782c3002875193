// Package scenario holds only tests: whole contracts played through the HTTP handler on both
// databases, with every figure worked out beforehand.
package scenario
