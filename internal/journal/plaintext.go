package journal

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"meterbook/internal/reportrow"
)

// In an entry's first line a semicolon starts a comment, a bar ends the payee, and a closing bracket ends the code.
var (
	inDescription = strings.NewReplacer(";", ",", "|", "/")
	inCode        = strings.NewReplacer(";", ",", "(", "[", ")", "]")
)

// WritePlainText writes the format that hledger and Ledger read.
func (j *Journal) WritePlainText(out io.Writer, byDay bool) error {
	text := bufio.NewWriter(out) // it keeps its first failure, so only the last write of an entry is checked
	err := j.eachEntryOrDay(byDay, func(entry *reportrow.AccountingEntry) error {
		description := inDescription.Replace(narration(entry))
		if entry.CustomerName != "" {
			description = inDescription.Replace(oneLine(entry.CustomerName)) + " | " + description
		}
		fmt.Fprintf(text, "%s (%s) %s\n", entry.Day, inCode.Replace(entry.Reference), description)
		for _, line := range entry.Lines {
			fmt.Fprintf(text, "    %-40s  %14s %s\n", line.Account, line.Amount.Format(j.currency), j.currency.Code)
		}
		return text.WriteByte('\n')
	})
	if err != nil {
		return err
	}
	return text.Flush()
}

func (j *Journal) eachEntryOrDay(byDay bool, fn func(*reportrow.AccountingEntry) error) error {
	if byDay {
		return j.EachDay(fn)
	}
	return j.Each(fn)
}

// narration describes an entry where there is no column for its contract.
func narration(entry *reportrow.AccountingEntry) string {
	if entry.ContractNumber == "" {
		return entry.Description
	}
	return listed(entry.Description, "contract "+entry.ContractNumber)
}
