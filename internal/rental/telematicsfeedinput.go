package rental

import (
	"strings"
	"unicode"

	"meterbook/internal/refusal"
)

// Change applies an input and checks the result, but for its addresses, which depend on the server.
func (f *TelematicsFeed) Change(in TelematicsFeedInput) error {
	was := *f
	changeText(&f.Name, in.Name)
	changeText(&f.URL, in.URL)
	change(&f.SignIn, in.SignIn)
	changeText(&f.Username, in.Username)
	change(&f.Secret, in.Secret)
	changeText(&f.TokenURL, in.TokenURL)
	changeText(&f.Scope, in.Scope)
	change(&f.EveryMinutes, in.EveryMinutes)
	change(&f.PostClean, in.PostClean)
	change(&f.Paused, in.Paused)
	if in.FirstPage != nil {
		f.FirstPage = in.FirstPage
	}
	if f.SignIn != OAuthSignIn {
		f.TokenURL, f.Scope = "", ""
	}
	// Otherwise the stored secret could be read by pointing the feed at one's own server.
	moved := f.URL != was.URL || f.TokenURL != was.TokenURL || f.SignIn != was.SignIn
	if moved && in.Secret == nil {
		return refusal.Invalid("secret", "Give the password, token or client secret. A new address or way of signing in needs it again.")
	}
	if moved {
		f.ResumePage = nil
	}
	// A mistyped password should not cost a quarter of an hour.
	if in.Secret != nil {
		f.NextPollAt, f.QuietUntil = 0, 0
	}
	if f.EveryMinutes != was.EveryMinutes {
		f.NextPollAt = f.QuietUntil
	}
	return f.check()
}

func (f *TelematicsFeed) check() error {
	const week, maxSecret = 7 * 24 * 60, 8000
	switch {
	case f.Name == "":
		return refusal.Invalid("name", "Give the feed a name, such as the provider's.")
	case f.SignIn == "":
		return refusal.Invalid("signIn", "Choose BASIC, BEARER or OAUTH2.")
	case f.SignIn != BearerSignIn && f.Username == "":
		return refusal.Invalid("username", "Give the user name or client id that the provider issued.")
	case f.Secret == "" || len(f.Secret) > maxSecret || strings.ContainsFunc(f.Secret, unicode.IsControl):
		return refusal.Invalid("secret", "Give the password, token or client secret, on one line of up to %d characters.", maxSecret)
	case f.FirstPage != nil && *f.FirstPage != 0 && *f.FirstPage != 1:
		return refusal.Invalid("firstPage", "Pages are numbered from 0 or from 1. Leave this out to try both.")
	}
	return refusal.First(
		CheckName("name", f.Name),
		CheckName("username", f.Username),
		CheckName("scope", f.Scope),
		CheckRange("everyMinutes", f.EveryMinutes, FeedQuietMinutes, week))
}
