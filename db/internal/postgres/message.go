package postgres

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
)

// message is one of PostgreSQL's protocol: a letter for its kind, its length, and its body.
type message struct {
	kind byte
	body []byte
}

const (
	authMessage     = 'R'
	errorMessage    = 'E'
	noticeMessage   = 'N'
	versionMessage  = 'v'
	passwordMessage = 'p'
	// lengthBytes is the size of a message's length, which counts itself, and of an authentication code.
	lengthBytes = 4
	// longestSignInMessage is far more than a real server sends.
	longestSignInMessage = 64 << 10
)

func readMessage(from io.Reader) (message, error) {
	head := make([]byte, 1+lengthBytes)
	if _, err := io.ReadFull(from, head); err != nil {
		return message{}, err
	}
	length := binary.BigEndian.Uint32(head[1:])
	if length < lengthBytes || length > longestSignInMessage {
		return message{}, errors.New("the server does not answer as PostgreSQL does")
	}
	read := message{kind: head[0], body: make([]byte, length-lengthBytes)}
	_, err := io.ReadFull(from, read.body)
	return read, err
}

func (m message) encode() []byte {
	return slices.Concat([]byte{m.kind}, lengthOf(lengthBytes+len(m.body)), m.body)
}

func lengthOf(size int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(size)) } //nolint:gosec // sign-in messages are short

// authentication splits an authentication message into its code and the rest.
func (m message) authentication() (code uint32, data []byte, ok bool) {
	if m.kind != authMessage || len(m.body) < lengthBytes {
		return 0, nil, false
	}
	return binary.BigEndian.Uint32(m.body), m.body[lengthBytes:], true
}

// errorText gives the wording of an error message, whose fields each start with a letter.
func (m message) errorText() string {
	for field := range strings.SplitSeq(string(m.body), "\x00") {
		if text, isWording := strings.CutPrefix(field, "M"); isWording {
			return text
		}
	}
	return "no reason given"
}
