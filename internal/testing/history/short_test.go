package history_test

import (
	"flag"
	"fmt"
	"testing"
)

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		fmt.Println("skipped: too long for -short")
		return
	}
	m.Run()
}
