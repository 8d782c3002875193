package postgres

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
)

// signInRules are require_auth and channel_binding, which keep the password from a false server. lib/pq has neither.
type signInRules struct {
	// refused are the methods that require_auth rules out.
	refused []string
	// bindsChannel is channel_binding=require.
	bindsChannel bool
}

var signInMethods = []string{"none", "password", "md5", "gss", "sspi", "scram-sha-256", "oauth"}

func (s settings) signInRules() (rules signInRules, err error) {
	switch binding := s.take("channel_binding"); binding {
	case "", "prefer", "disable":
	case "require":
		rules.bindsChannel = true
	default:
		return rules, fmt.Errorf("channel_binding cannot be %q", binding)
	}
	rules.refused, err = refusedMethods(s.take("require_auth"))
	return rules, err
}

// refusedMethods reads require_auth, which lists the methods to allow, or with a ! before each those to refuse.
func refusedMethods(requireAuth string) ([]string, error) {
	if requireAuth == "" {
		return nil, nil
	}
	listsRefused := strings.HasPrefix(strings.TrimSpace(requireAuth), "!")
	var listed []string
	for entry := range strings.SplitSeq(requireAuth, ",") {
		method, negated := strings.CutPrefix(strings.TrimSpace(entry), "!")
		if !slices.Contains(signInMethods, method) {
			return nil, fmt.Errorf("require_auth has no method %q", method)
		}
		if negated != listsRefused {
			return nil, errors.New("require_auth must have a ! before every method, or before none")
		}
		listed = append(listed, method)
	}
	if listsRefused {
		return listed, nil
	}
	isAllowed := func(method string) bool { return slices.Contains(listed, method) }
	return slices.DeleteFunc(slices.Clone(signInMethods), isAllowed), nil
}

// guard holds a new connection to the rules, if there are any.
func (r signInRules) guard(conn net.Conn, password string) net.Conn {
	if !r.bindsChannel && len(r.refused) == 0 {
		return conn
	}
	return &signInGuard{Conn: conn, rules: r, password: password}
}

// signInGuard reads each of the server's messages before lib/pq does, until the server has let us in. If the server
// asks for a method that the rules refuse, the read fails, and so lib/pq never sends the password.
type signInGuard struct {
	net.Conn
	rules    signInRules
	password string
	// unread is the rest of a message that has passed.
	unread bytes.Buffer
	// challenged is set once the server has asked for a method, and signedIn once it is satisfied.
	challenged, signedIn bool
}

func (g *signInGuard) Read(into []byte) (int, error) {
	if g.unread.Len() == 0 && !g.signedIn {
		next, err := g.nextChecked()
		if err != nil {
			return 0, err
		}
		g.unread.Write(next.encode())
	}
	if g.unread.Len() > 0 {
		return g.unread.Read(into)
	}
	return g.Conn.Read(into)
}

// These are the codes of the server's authentication messages, from PostgreSQL's protocol.
const (
	authOK           = 0
	authGSSContinue  = 8
	authSASL         = 10
	authSASLContinue = 11
	authSASLFinal    = 12
)

// methodOfCode has the codes that start a method. Of the SASL mechanisms, lib/pq answers with SCRAM alone.
var methodOfCode = map[uint32]string{authOK: "none", 3: "password", 5: "md5", 7: "gss", 9: "sspi", authSASL: "scram-sha-256"}

// nextChecked gives the next message for lib/pq.
func (g *signInGuard) nextChecked() (message, error) {
	next, err := readMessage(g.Conn)
	if err != nil {
		return next, err
	}
	code, _, isAuth := next.authentication()
	switch {
	case next.kind == errorMessage || next.kind == noticeMessage || next.kind == versionMessage:
		return next, nil
	case !isAuth:
		return next, fmt.Errorf("the server sent a message of type %q before signing us in", next.kind)
	case g.challenged && code == authOK:
		g.signedIn = true
		return next, nil
	case g.challenged && slices.Contains([]uint32{authGSSContinue, authSASLContinue, authSASLFinal}, code):
		return next, nil
	}

	method, known := methodOfCode[code]
	switch {
	case !known:
		return next, fmt.Errorf("the server asks for the unknown sign-in method %d", code)
	case slices.Contains(g.rules.refused, method):
		return next, fmt.Errorf("the server's sign-in method is %q, which require_auth rules out", method)
	case g.rules.bindsChannel:
		if err := signInWithBinding(g.Conn, next, g.password); err != nil {
			return next, fmt.Errorf("signing in with channel_binding=require: %w", err)
		}
		g.challenged = true
		return g.nextChecked()
	}
	g.challenged = true
	g.signedIn = code == authOK
	return next, nil
}
