//go:build !unix

package dbtest

import "os/exec"

func unprivileged(string, ...*exec.Cmd) error { return nil }
