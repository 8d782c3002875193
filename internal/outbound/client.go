// Package outbound makes HTTP requests to addresses that users have typed, such as a webhook's.
//
// Such an address must not become a way into the server's own network. It is therefore judged after
// its name is resolved, just before each connection, and neither a proxy nor a redirect can stand in for it.
package outbound

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"syscall"
	"time"
)

const (
	maxURLLength   = 2000
	maxHeaderBytes = 64 << 10
)

// ErrTooLarge comes from reading past Limits.Bytes of an answer.
var ErrTooLarge = errors.New("the answer is too large")

// Limits cap one request.
type Limits struct {
	// Time runs from the start of the request to the end of its answer.
	Time time.Duration
	// Bytes is the most of an answer's body that can be read, once it is decompressed.
	Bytes int64
}

// Client dials only what is within its reach. It keeps connections for use again, and is safe to share.
type Client struct {
	reach     Reach
	transport *http.Transport
}

// New gives a client with that reach.
func New(reach Reach) *Client {
	dialer := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		resolved, err := netip.ParseAddrPort(address)
		if err != nil {
			return fmt.Errorf("reading the address to dial: %w", err)
		}
		return reach.Check(resolved.Addr())
	}}
	// Proxy stays nil: with one, the address that is dialled would be the proxy's.
	return &Client{reach, &http.Transport{
		DialContext:            dialer.DialContext,
		ForceAttemptHTTP2:      true,
		IdleConnTimeout:        30 * time.Second,
		TLSHandshakeTimeout:    15 * time.Second,
		MaxResponseHeaderBytes: maxHeaderBytes,
	}}
}

// HTTP gives a standard client with these limits. A redirect comes back as the answer, and is not followed.
func (c *Client) HTTP(limits Limits) *http.Client {
	return &http.Client{
		Transport:     limitedTransport{c, limits.Bytes},
		Timeout:       limits.Time,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// CheckURL finds what is wrong with an address as it is typed, in words for the user. It looks up no name,
// so a URL that passes may still be refused when it is dialled.
func (c *Client) CheckURL(text string) error {
	if len(text) > maxURLLength {
		return fmt.Errorf("the address is longer than %d characters", maxURLLength)
	}
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || (parsed.Scheme != "http" && parsed.Scheme != "https") {
		return errors.New("write a whole web address, such as https://example.com/path")
	}
	if parsed.User != nil {
		return errors.New("leave the user name and password out of the address, which is shown and logged")
	}
	host := strings.ToLower(strings.TrimSuffix(parsed.Hostname(), "."))
	if host == "localhost" || strings.HasSuffix(host, ".localhost") {
		host = "127.0.0.1"
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return c.reach.Check(address)
	}
	return nil
}

// Describe words a request's error for the user. It leaves out the URL, whose query may hold a token.
func Describe(err error) string {
	if timeout, ok := errors.AsType[net.Error](err); errors.Is(err, context.DeadlineExceeded) || (ok && timeout.Timeout()) {
		return "no answer came in time"
	}
	if dialing, ok := errors.AsType[*net.OpError](err); ok && errors.Is(err, ErrRefused) {
		return dialing.Err.Error()
	}
	if request, ok := errors.AsType[*url.Error](err); ok {
		return request.Err.Error()
	}
	return err.Error()
}

type limitedTransport struct {
	client   *Client
	maxBytes int64
}

func (t limitedTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	if t.client.reach == Nowhere {
		if request.Body != nil {
			_ = request.Body.Close() // a RoundTripper must, whatever happens
		}
		return nil, errDemo
	}
	response, err := t.client.transport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	response.Body = limitedBody{http.MaxBytesReader(nil, response.Body, t.maxBytes)}
	return response, nil
}

// limitedBody replaces MaxBytesReader's error, which speaks of a request.
type limitedBody struct{ io.ReadCloser }

func (b limitedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return n, fmt.Errorf("%w: over %d bytes", ErrTooLarge, tooLarge.Limit)
	}
	return n, err
}
