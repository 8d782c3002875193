package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// fileFlags decide what a file leaves open.
type fileFlags struct {
	DateOrder   string `placeholder:"mdy|dmy|ymd" help:"The order of numeric dates, where the file does not show it."`
	DecimalMark string `placeholder:"point|comma" help:"The decimal mark, where the file does not show it."`
	Encoding    string `placeholder:"NAME" help:"The encoding of a file that is not Unicode or Windows-1252."`
}

// Validate is called by kong.
func (f *fileFlags) Validate() error {
	switch {
	case !slices.Contains([]string{"", "MDY", "DMY", "YMD"}, strings.ToUpper(f.DateOrder)):
		return fmt.Errorf("--date-order is mdy, dmy or ymd, not %q", f.DateOrder)
	case !slices.Contains([]string{"", "POINT", "COMMA"}, strings.ToUpper(f.DecimalMark)):
		return fmt.Errorf("--decimal-mark is point or comma, not %q", f.DecimalMark)
	}
	return nil
}

func (f *fileFlags) options() (o rental.ImportOptionsInput) {
	if f.DateOrder != "" {
		o.DateOrder = new(rental.DateOrder(strings.ToUpper(f.DateOrder)))
	}
	if f.DecimalMark != "" {
		o.DecimalMark = new(rental.DecimalMark(strings.ToUpper(f.DecimalMark)))
	}
	if f.Encoding != "" {
		o.Encoding = &f.Encoding
	}
	return o
}

// readFile takes "-" for the standard input.
func (g *Globals) readFile(path string) ([]byte, error) {
	if path == "-" {
		return tablefile.ReadAll(g.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := tablefile.ReadAll(file)
	return data, errors.Join(err, file.Close())
}
