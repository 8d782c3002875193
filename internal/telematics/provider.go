package telematics

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"meterbook/internal/fileformat/readingfile"
	"meterbook/internal/fileformat/tablefile"
	"meterbook/internal/outbound"
	"meterbook/internal/rental"
)

// RequestTime is how long one request may take.
const RequestTime = time.Minute

const (
	maxPageBytes = 8 << 20
	accepted     = "application/iso15143-snapshot+json, application/iso15143-snapshot+xml, application/json, application/xml"
)

// provider is a feed that is signed in.
type provider struct {
	feed   *rental.TelematicsFeed
	client *http.Client
	// tokens is nil for Basic.
	tokens oauth2.TokenSource
}

func signIn(ctx context.Context, client *outbound.Client, feed *rental.TelematicsFeed) (*provider, error) {
	p := &provider{feed: feed, client: client.HTTP(outbound.Limits{Time: RequestTime, Bytes: maxPageBytes})}
	switch feed.SignIn {
	case rental.BasicSignIn:
		return p, nil
	case rental.BearerSignIn:
		p.tokens = oauth2.StaticTokenSource(&oauth2.Token{AccessToken: feed.Secret})
	case rental.OAuthSignIn:
		config := clientcredentials.Config{
			ClientID: feed.Username, ClientSecret: feed.Secret, TokenURL: feed.TokenURL, Scopes: strings.Fields(feed.Scope),
		}
		// The token's address is guarded like any other.
		p.tokens = config.TokenSource(context.WithValue(ctx, oauth2.HTTPClient, p.client))
	}
	_, err := p.token()
	return p, err
}

// token words its own errors, because the library's quote the answer.
func (p *provider) token() (*oauth2.Token, error) {
	token, err := p.tokens.Token()
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return nil, newStatusError(refused.Response)
	}
	if _, isNetwork := errors.AsType[*url.Error](err); err != nil && !isNetwork {
		return nil, errors.New("the answer holds no access token. Check the token address")
	}
	return token, err
}

func (p *provider) page(ctx context.Context, number int, options tablefile.Options) (*readingfile.File, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, PageURL(p.feed.URL, number), http.NoBody)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", accepted)
	if err := p.authorize(request); err != nil {
		return nil, err
	}
	response, err := p.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, newStatusError(response)
	}
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return nil, err
	}
	page, err := readingfile.ReadFleetPage(body, options)
	if err != nil {
		return nil, errors.New("the answer is not an ISO 15143-3 fleet snapshot. Check the address")
	}
	return page, nil
}

func (p *provider) authorize(request *http.Request) error {
	if p.tokens == nil {
		request.SetBasicAuth(p.feed.Username, p.feed.Secret)
		return nil
	}
	token, err := p.token()
	if err == nil {
		token.SetAuthHeader(request)
	}
	return err
}

// statusError is an answer other than 200.
type statusError struct {
	status int
	// wait is its Retry-After, in seconds.
	wait rental.Time
}

func newStatusError(response *http.Response) error {
	return &statusError{response.StatusCode, rental.Time(outbound.RetryAfter(response.Header) / time.Second)}
}

func (e *statusError) Error() string {
	answer := fmt.Sprintf("the provider answered %d %s", e.status, http.StatusText(e.status))
	switch {
	case e.status == http.StatusUnauthorized || e.status == http.StatusForbidden:
		return answer + ". Check the credentials"
	case e.status == http.StatusNotFound:
		return answer + ". Check the address"
	case e.status/100 == 3:
		return answer + ". Redirects are not followed: give the address that it points at"
	}
	return answer
}
