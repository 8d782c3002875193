package rental

import (
	"strconv"
	"strings"
)

// SearchResultKind says what a search found.
type SearchResultKind string

// What a search can find.
const (
	FoundEquipment SearchResultKind = "EQUIPMENT"
	FoundContract  SearchResultKind = "CONTRACT"
	FoundInvoice   SearchResultKind = "INVOICE"
	FoundCustomer  SearchResultKind = "CUSTOMER"
	FoundClass     SearchResultKind = "PRODUCT_CLASS"
)

// SearchField names the field that a search matched, such as SERIAL.
type SearchField string

// SearchResult is one find, with the ids of what it leads to.
type SearchResult struct {
	Kind SearchResultKind
	// Matched is the field that the text was found in, and Exact says that it is the whole of it.
	Matched SearchField
	Exact   bool

	EquipmentID, LineID, ContractID, InvoiceID, CustomerID, ClassID *ID
}

// SplitInvoiceNumber gives the folded prefix of a number as typed, and the id that its digits stand for, or 0.
func SplitInvoiceNumber(text string) (prefix string, id ID) {
	text = Fold(text)
	prefix = strings.TrimRight(text, "0123456789")
	n, err := strconv.ParseInt(text[len(prefix):], 10, 64)
	if err != nil {
		return prefix, 0
	}
	return prefix, ID(n)
}

// AnswersTo reports whether the text is the invoice's number, with or without its prefix and leading zeros.
func (i *Invoice) AnswersTo(text string) bool {
	typed, id := SplitInvoiceNumber(text)
	own, _ := SplitInvoiceNumber(i.Number)
	return id == i.ID && (typed == "" || typed == own)
}
