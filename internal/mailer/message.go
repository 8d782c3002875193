package mailer

import (
	"strings"
	"unicode"
)

// Message is a mail that is ready to go.
type Message struct {
	// ID is the same on every try, so that a mailbox can tell a repeat.
	ID string
	// To and ReplyTo are lists of addresses. Sender is the business's name.
	To, ReplyTo, Sender string
	Subject             string
	// Body comes first. Then come Invitation and Link, if there is a link, and last the Signature.
	Body, Invitation, Link, Signature string
	// Token is the secret part of the link.
	Token string
	// PDF is nil where nothing is attached. PDFName has no extension.
	PDF     []byte
	PDFName string
}

// Text is the whole message, with something to stand for its link.
func (m *Message) Text(link string) string {
	paragraphs := []string{m.Body}
	if m.Link != "" {
		paragraphs = append(paragraphs, m.Invitation+"\n"+link)
	}
	return strings.TrimSpace(strings.Join(append(paragraphs, m.Signature), "\n\n")) + "\n"
}

// oneLine makes any text fit for a header.
func oneLine(text string) string {
	breaks := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, ""), breaks), " ")
}

func fileName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, name) + ".pdf"
}
