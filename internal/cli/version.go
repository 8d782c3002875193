package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is set by scripts/release.
var release string

type versionCommand struct{}

func (versionCommand) Run(g *Globals) error {
	_, err := fmt.Fprintf(g.Stdout, "meterbook %s (%s, %s/%s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "development"
}
