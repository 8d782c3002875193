package postgres

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"

	"github.com/xdg-go/scram"
)

const boundMechanism = "SCRAM-SHA-256-PLUS"

// signInWithBinding answers the server's first request in place of lib/pq. Its proof of the password covers the
// certificate that we were shown, so a false server cannot pass the proof on to the true one.
func signInWithBinding(conn net.Conn, request message, password string) error {
	secured, ok := conn.(*tls.Conn)
	if !ok {
		return errors.New("the connection has no TLS to bind to")
	}
	code, mechanisms, _ := request.authentication()
	if code != authSASL || !slices.Contains(strings.Split(string(mechanisms), "\x00"), boundMechanism) {
		return errors.New("the server does not offer " + boundMechanism)
	}
	conversation, err := boundConversation(secured, password)
	if err != nil {
		return err
	}

	first, err := conversation.Step("")
	if err != nil {
		return err
	}
	opening := slices.Concat([]byte(boundMechanism+"\x00"), lengthOf(len(first)), []byte(first))
	challenge, err := exchange(conn, opening, authSASLContinue)
	if err != nil {
		return err
	}
	proof, err := conversation.Step(challenge)
	if err != nil {
		return err
	}
	signature, err := exchange(conn, []byte(proof), authSASLFinal)
	if err != nil {
		return err
	}
	if _, err := conversation.Step(signature); err != nil {
		return fmt.Errorf("checking that the server knows the password: %w", err)
	}
	return nil
}

func boundConversation(conn *tls.Conn, password string) (*scram.ClientConversation, error) {
	binding, err := scram.NewTLSServerEndpointBinding(new(conn.ConnectionState()))
	if err != nil {
		return nil, err
	}
	// PostgreSQL takes the user from the start-up message, and uses a password that SASLprep refuses as it is.
	client, err := scram.SHA256.NewClient("", password, "")
	if err != nil {
		client, err = scram.SHA256.NewClientUnprepped("", password, "")
	}
	if err != nil {
		return nil, err
	}
	return client.NewConversationWithChannelBinding(binding), nil
}

// exchange sends one step, and gives the data of the server's answer, which must have the wanted code.
func exchange(conn net.Conn, step []byte, wanted uint32) (string, error) {
	if _, err := conn.Write(message{kind: passwordMessage, body: step}.encode()); err != nil {
		return "", err
	}
	answer, err := readMessage(conn)
	if err != nil {
		return "", err
	}
	if answer.kind == errorMessage {
		return "", fmt.Errorf("the server refused: %s", answer.errorText())
	}
	code, data, ok := answer.authentication()
	if !ok || code != wanted {
		return "", errors.New("the server broke off the exchange")
	}
	return string(data), nil
}
