package mailer

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/mail"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"meterbook/internal/rental"
)

// Fault is why a message was not taken, in words that are safe to store and show.
type Fault struct {
	Message string
	// Lasting says that trying again would not help.
	Lasting bool
}

// Send makes one try, and gives nil once the server has taken the message.
func (s *Server) Send(ctx context.Context, m *Message) *Fault {
	message, err := s.encode(m)
	if err != nil {
		return &Fault{Message: s.redact("The mail could not be put together: "+err.Error(), m), Lasting: true}
	}
	// Ending this context closes the connection, however the try ends.
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	client, err := gomail.NewClient(s.host, s.clientOptions(ctx)...)
	if err == nil {
		err = client.DialAndSendWithContext(ctx, message)
	}
	if err == nil || message.IsDelivered() { // a failure to say goodbye must not send it twice
		return nil
	}
	if timeout, ok := errors.AsType[net.Error](err); ctx.Err() != nil || ok && timeout.Timeout() {
		return &Fault{Message: "The mail server did not answer in time."}
	}
	refused, aboutMessage := errors.AsType[*gomail.SendError](err)
	if !aboutMessage {
		return &Fault{Message: s.redact("The mail server could not be used: "+err.Error(), m)}
	}
	const permanent = 500
	words, _, _ := strings.Cut(refused.Error(), ", affected message ID")
	return &Fault{Message: s.redact("The mail server did not take it: "+words, m), Lasting: refused.ErrorCode() >= permanent}
}

func (s *Server) clientOptions(try context.Context) []gomail.Option {
	options := []gomail.Option{
		gomail.WithPort(s.port), gomail.WithTimeout(s.timeout), gomail.WithoutNoop(),
		gomail.WithDialContextFunc(func(_ context.Context, network, address string) (net.Conn, error) {
			return s.dial(try, network, address)
		}),
	}
	switch {
	case s.startsInTLS:
		options = append(options, gomail.WithSSL())
	case s.tls == nil:
		options = append(options, gomail.WithTLSPolicy(gomail.NoTLS))
	default:
		options = append(options, gomail.WithTLSPolicy(gomail.TLSMandatory), gomail.WithTLSConfig(s.tls))
	}
	if s.user == "" {
		return options
	}
	return append(options, gomail.WithUsername(s.user), gomail.WithPassword(s.password),
		gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlain, gomail.SMTPAuthLogin, gomail.SMTPAuthSCRAMSHA256, gomail.SMTPAuthCramMD5))
}

// dial ties the connection to the try, since the library watches a context only while it connects.
func (s *Server) dial(try context.Context, network, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(try, network, address)
	if err != nil {
		return nil, err
	}
	context.AfterFunc(try, func() { _ = conn.Close() })
	capped := &cappedConn{Conn: conn, left: 1 << 20}
	if s.startsInTLS {
		return tls.Client(capped, s.tls), nil
	}
	return capped, nil
}

// cappedConn stops reading from a server whose answers never end.
type cappedConn struct {
	net.Conn
	left int
}

func (c *cappedConn) Read(into []byte) (int, error) {
	if c.left <= 0 {
		return 0, errors.New("its answers are too long")
	}
	n, err := c.Conn.Read(into)
	c.left -= n
	return n, err
}

func (s *Server) encode(m *Message) (*gomail.Msg, error) {
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	message.FromMailAddress(&mail.Address{Name: oneLine(cmp.Or(s.from.Name, m.Sender)), Address: s.from.Address})
	recipients := bareAddresses(m.To)
	if len(recipients) == 0 {
		return nil, fmt.Errorf("%q is not an email address", m.To)
	}
	message.ToMailAddress(recipients...)
	if replyTo := bareAddresses(m.ReplyTo); len(replyTo) > 0 {
		message.ReplyToMailAddress(replyTo[0])
	}
	message.Subject(oneLine(m.Subject))
	message.SetMessageIDWithValue(m.ID + s.from.Address[strings.LastIndexByte(s.from.Address, '@'):])
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(gomail.TypeTextPlain, m.Text(m.Link))
	if m.PDF == nil {
		return message, nil
	}
	return message, message.AttachReader(fileName(m.PDFName), bytes.NewReader(m.PDF), gomail.WithFileContentType("application/pdf"))
}

// bareAddresses drops the names, which can hide a line break in their encoding.
func bareAddresses(list string) (addresses []*mail.Address) {
	for _, address := range rental.Mailboxes(list) {
		addresses = append(addresses, &mail.Address{Address: address})
	}
	return addresses
}

// redact takes out what a server may echo: the password, or the link that its filter objects to.
func (s *Server) redact(text string, m *Message) string {
	for _, secret := range []string{s.password, m.Token} {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "[hidden]")
		}
	}
	return fmt.Sprintf("%.500s", oneLine(text))
}
