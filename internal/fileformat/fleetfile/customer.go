package fleetfile

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/rental"
)

// Customer is one row of a list of customers. In a list with no numbers, Number is the name.
type Customer struct {
	Head
	// Input has no number if the list gives none.
	Input rental.CustomerInput
	// TaxKnown is set if the row says whether the customer is exempt.
	TaxKnown bool
}

// billing is what accounting programs put before the parts of the address that invoices go to. PO is for postal.
const billing = "{,Billing,Bill,Bill To,Mailing,Postal,PO,Invoice,Billing Address,Bill Address}"

var customerTemplate = &template{
	noun: "customers",
	columns: slices.Concat(
		holding(words,
			"Customer Number|"+customerNouns+" "+numbered+"|Number|ID|Code|Ref|Account|Acct|A/C",
			"Name|Customer Name|Display Name {,As}|Customer {Display,Full} Name|{Cust,Client,Account} Name|Customer|Client|"+
				"Company {,Name}|Business {,Name}|{Organisation,Organization} {,Name}|Contact Name|Full Name",
			"Company|Company Name|Business Name|Legal Name",
			"Contact|Contact {Name,Person}|{Primary,Main} Contact|Full Name|Attention|Attn|PO Attention To",
			"First Name", "Last Name|Surname",
			"Address|"+billing+" {Address,Street,Street Address,Addr} {,1,Line 1}|{Bill To,Invoice To,BAddr,Billing Street} 1",
			addressLine("2"), addressLine("3"), addressLine("4"), addressLine("5"),
			"City|"+billing+" {City,Town,Suburb,City/Town,Town/City}",
			"State|"+billing+" {State,Province,Region,County,State/Province,Province/State,St}",
			"Zip|"+billing+" {Zip,Zip Code,Postcode,Postal Code,Zip/Postal Code}",
			"Country|"+billing+" Country",
			"Email|{,Main,Billing,Primary,Accounts,Contact} Email {,Address}",
			"Phone|{,Main,Primary,Work,Business,Office,Contact} {Phone,Telephone,Tel} {,Number,Numbers,1}", "Mobile|{Mobile,Cell} {,Phone,Number}",
			"Tax Code", "Tax Exempt|Exempt", "Taxable|Sales Tax Code", "Exemption Certificate|Resale Number|{Exemption,Tax Exempt} Number",
			"Payment Terms Days|{Payment,Credit} Terms|Terms {,Days}|Net Days|Due Date Sales Day", "Terms Count From|Due Date Sales Term",
			"Notes|Note|Comments|Remarks"),
		holding(money, "Credit Limit"),
		holding(percentage, "Discount Percent|Discount"),
	),
	fits:     func(l *layout) bool { return l.has("Name", "Last Name") && len(l.columns) > 1 },
	required: []string{"Name|Last Name"},
	read:     (*Fleet).readCustomers,
}

func addressLine(n string) string {
	return "Address " + n + "|" + billing + " {Address,Street,Addr} {,Line} " + n + "|{Bill To,Invoice To,BAddr} " + n
}

func (f *Fleet) readCustomers(rows []*row) {
	if len(rows) == 0 {
		return
	}
	var shared []string
	for _, c := range rows[0].template.columns {
		shared = append(shared, c.name)
	}
	unnumbered := 0
	for _, group := range grouped(rows, func(r *row) string { return cmp.Or(r.cell("Customer Number").Identifier(), r.customerName()) }) {
		c := &Customer{}
		c.read(begin(&c.Head, group, "Customer Number", shared[1:]...))
		if c.Input.Number == nil {
			unnumbered++
		}
		f.Customers = append(f.Customers, c)
	}
	file := rows[0].origin.File
	if unnumbered > 0 {
		f.note("Customers with no number in %s: %d. They are known by name, and a new one gets the next free number.", file, unnumbered)
	}
	for _, i := range rows[0].unknown {
		owes := func(r *row) bool {
			return strings.ContainsAny(r.source.Cell(i).Text, "123456789") && isNumber(r.source.Cell(i))
		}
		if hasAnyWord(rows[0].header.Cell(i).Text, "balance owed outstanding") && slices.ContainsFunc(rows, owes) {
			f.note("What customers owe under %q in %s is NOT moved in, since it has no dates to age by. Add a list of their open invoices.",
				rows[0].nameOf(i), file)
		}
	}
}

func (r *row) personName() string {
	return strings.TrimSpace(r.text("First Name") + " " + r.text("Last Name"))
}

func (r *row) customerName() string { return cmp.Or(r.text("Name"), r.text("Company"), r.personName()) }

func (c *Customer) read(r *row) {
	in := rental.CustomerInput{
		Name: r.customerName(), Phone: oneLine(cmp.Or(r.text("Phone"), r.text("Mobile"))),
		TaxCode: r.optional("Tax Code"), ExemptionCertificate: r.optional("Exemption Certificate"),
		PaymentTermsDays: r.paymentTerms(), DiscountPercent: r.number("Discount Percent"),
	}
	if in.Name == "" {
		r.require("Name")
	}
	if c.Number != "" {
		in.Number = new(c.Number)
	}
	c.Number = cmp.Or(c.Number, in.Name)
	// A list has 0 where no limit was ever set.
	if limit := r.number("Credit Limit"); limit != nil && !limit.IsZero() {
		in.CreditLimit = limit
	}
	in.Address = r.address(in.Name)
	if contact := cmp.Or(r.text("Contact"), r.personName()); contact != "" && contact != in.Name {
		in.Contact = &contact
	}
	in.TaxExempt, c.TaxKnown = r.taxExempt()
	in.Email, in.Notes = r.emailAndNotes(in)
	c.Input = in
}

func oneLine(text string) string {
	return strings.ReplaceAll(strings.TrimPrefix(text, "Phone: "), "\n", ", ")
}

// address joins the parts. QuickBooks starts them with the name, which an invoice prints anyway.
func (r *row) address(name string) string {
	region := strings.TrimSpace(r.text("State") + " " + r.text("Zip"))
	lines := []string{
		r.text("Address"), r.text("Address 2"), r.text("Address 3"), r.text("Address 4"), r.text("Address 5"),
		strings.Trim(r.text("City")+", "+region, ", "), r.text("Country"),
	}
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" || strings.EqualFold(line, name) }), "\n")
}

// emailAndNotes keeps in the notes what a customer has no field for.
func (r *row) emailAndNotes(in rental.CustomerInput) (email string, notes *string) {
	lines := []string{r.text("Notes")}
	email = r.text("Email")
	if strings.Count(email, "@") > 1 {
		all := strings.FieldsFunc(email, func(r rune) bool { return strings.ContainsRune(",; \n", r) })
		email, lines = all[0], append(lines, "Other email: "+strings.Join(all[1:], ", "))
	}
	if company := r.text("Company"); company != "" && !strings.Contains(in.Name+"\n"+in.Address, company) {
		lines = append(lines, "Company: "+company)
	}
	if r.has("Phone") && r.has("Mobile") {
		lines = append(lines, "Mobile: "+r.text("Mobile"))
	}
	if earlyDiscount.MatchString(r.text("Payment Terms Days")) {
		lines = append(lines, "Terms before the move: "+r.text("Payment Terms Days"))
	}
	if text := strings.TrimSpace(strings.Join(lines, "\n")); text != "" {
		notes = &text
	}
	return email, notes
}

func (r *row) taxExempt() (exempt, known bool) {
	if given := r.flag("Tax Exempt"); given != nil {
		return *given, true
	}
	taxable := choice(r, "Taxable", map[string]bool{"yes|y|true|1|tax|taxable": true, "no|n|false|0|non|exempt|non taxable": false})
	return taxable != nil && !*taxable, taxable != nil
}

var (
	netDays       = regexp.MustCompile(`^(?:due )?(?:in |within )?(?:net |nett |n )?(\d{1,3})(?: (?:days?|d))?(?: net| nett)?(?: from invoice(?: date)?)?$`)
	dueAtOnce     = regexp.MustCompile(`^(?:(?:due |payable )?(?:on|upon) (?:receipt|delivery|invoice)|c ?o ?d|cash(?: on delivery| sale)?|(?:due )?immediate(?:ly)?|prepaid)$`)
	earlyDiscount = regexp.MustCompile(`(?i)^\d+(?:\.\d+)?\s*(?:%\s*/?|/)\s*\d+\W*(?:days?\W*)?(?:net|n)\W*(\d{1,3})(?: days)?$`)
)

// paymentTerms reads "Net 30", "45 days" and "Due on receipt". Terms that count from a month's end have no number of days.
func (r *row) paymentTerms() *int {
	const column = "Payment Terms Days"
	written := r.cell(column).Identifier()
	text := strings.Join(tablefile.Words(tablefile.Shorten(written)), " ")
	from := tablefile.Key(r.text("Terms Count From"))
	m := netDays.FindStringSubmatch(text)
	if m == nil {
		m = earlyDiscount.FindStringSubmatch(written)
	}
	switch {
	case written == "":
		return nil
	case dueAtOnce.MatchString(text):
		return new(0)
	case m != nil && written[0] != '-' && slices.Contains([]string{"", "daysafterbilldate", "daysafterinvoicedate", "invoicedate"}, from):
		days, _ := strconv.Atoi(m[1])
		return &days
	}
	r.fault(column, tablefile.Unreadable(strings.TrimSpace(written+" "+r.text("Terms Count From")),
		"is not a number of days after the invoice.", "Write it as 30, Net 30 or Due on receipt."))
	return nil
}
