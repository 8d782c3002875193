package smtptest

import (
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"regexp"
)

// Message is a mail as the standard library reads it.
type Message struct {
	// Recipients are the envelope's.
	Recipients    []string
	Header        mail.Header
	Subject, Text string
	// Files has the attachments by name.
	Files map[string][]byte
}

var linkToken = regexp.MustCompile(`/customer/#(\w+)`)

// Token gives that of the customer's link in the text, or "".
func (m Message) Token() string {
	found := linkToken.FindStringSubmatch(m.Text)
	if found == nil {
		return ""
	}
	return found[1]
}

func parse(raw io.Reader) (Message, error) {
	read, err := mail.ReadMessage(raw)
	if err != nil {
		return Message{}, err
	}
	m := Message{Header: read.Header, Files: map[string][]byte{}}
	m.Subject, err = new(mime.WordDecoder).DecodeHeader(read.Header.Get("Subject"))
	if err != nil {
		return m, err
	}
	_, parameters, err := mime.ParseMediaType(read.Header.Get("Content-Type"))
	if err != nil {
		return m, err
	}
	if parameters["boundary"] != "" {
		err = m.readParts(multipart.NewReader(read.Body, parameters["boundary"]))
		return m, err
	}
	text, err := io.ReadAll(quotedprintable.NewReader(read.Body))
	m.Text = string(text)
	return m, err
}

func (m *Message) readParts(parts *multipart.Reader) error {
	for {
		part, err := parts.NextPart()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case part.FileName() != "":
			m.Files[part.FileName()], err = io.ReadAll(base64.NewDecoder(base64.StdEncoding, part))
		default:
			var text []byte
			text, err = io.ReadAll(part)
			m.Text = string(text)
		}
		if err != nil {
			return err
		}
	}
}
