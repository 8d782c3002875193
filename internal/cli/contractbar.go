package cli

import (
	"os"
	"strconv"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// contractBar shows how far a pass over the contracts has come. Off a terminal it shows nothing.
type contractBar struct{ bar *progressbar.ProgressBar }

func (g *Globals) contractBar(verb string) contractBar {
	if file, ok := g.Stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return contractBar{}
	}
	return contractBar{progressbar.NewOptions(1, progressbar.OptionSetWriter(g.Stderr), progressbar.OptionSetDescription(verb),
		progressbar.OptionShowCount(), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())}
}

func (b contractBar) show(done, of int) {
	if b.bar != nil && done > 0 {
		b.bar.ChangeMax(of)
		_ = b.bar.Set(done) // a broken terminal must not stop the work
	}
}

func (b contractBar) clear() {
	if b.bar != nil {
		_ = b.bar.Clear() // as in show
	}
}

// counted reads "1 invoice" or "2 invoices".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
