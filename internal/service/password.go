package service

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"

	"meterbook/internal/refusal"
	"meterbook/internal/throttle"
)

const (
	minPassword = 10
	maxPassword = 200
)

// argonCost is stored with each hash, so that it can rise later.
type argonCost struct {
	kibibytes, passes uint32
	lanes             uint8
}

const argonFormat = "m=%d,t=%d,p=%d"

var (
	currentCost = argonCost{kibibytes: 19 * 1024, passes: 2, lanes: 1}
	// hashers bounds the memory and the cores that a flood of sign-ins can take.
	hashers = make(chan struct{}, 2)
)

func (c argonCost) hash(password string, salt []byte) string {
	hashers <- struct{}{}
	defer func() { <-hashers }()
	key := argon2.IDKey([]byte(password), salt, c.passes, c.kibibytes, c.lanes, 32)
	return fmt.Sprintf("$argon2id$v=19$"+argonFormat+"$%s$%s", c.kibibytes, c.passes, c.lanes,
		base64.RawStdEncoding.EncodeToString(salt), base64.RawStdEncoding.EncodeToString(key))
}

// hashPassword checks a new password and hashes it slowly. Call it outside a transaction.
func hashPassword(field, password string) (string, error) {
	if n := utf8.RuneCountInString(password); n < minPassword || n > maxPassword {
		return "", refusal.Invalid(field,
			"A password has %d to %d characters. A few unrelated words make a good one.", minPassword, maxPassword)
	}
	return currentCost.hash(password, []byte(rand.Text())), nil
}

// passwordMatches takes as long with no stored hash, so that timing tells nobody which users exist.
func passwordMatches(stored, password string) bool {
	cost, salt := currentCost, []byte("no such user")
	if parts := strings.Split(stored, "$"); len(parts) == 6 {
		if _, err := fmt.Sscanf(parts[3], argonFormat, &cost.kibibytes, &cost.passes, &cost.lanes); err != nil {
			return false
		}
		salt, _ = base64.RawStdEncoding.DecodeString(parts[4]) // a damaged salt matches nothing
	}
	return subtle.ConstantTimeCompare([]byte(cost.hash(password, salt)), []byte(stored)) == 1
}

// hashSecret suits keys and tokens, which are too random to guess however quick the hash.
func hashSecret(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// attempts counts wrong passwords. The tight limit is on a name from one address,
// so that one stranger cannot lock a user out.
type attempts struct{ ofPair, ofAddress, ofUser *throttle.Throttle }

func newAttempts() attempts {
	return attempts{
		ofPair:    throttle.New(time.Minute, 5),
		ofAddress: throttle.New(10*time.Second, 30),
		ofUser:    throttle.New(20*time.Second, 30),
	}
}

// checkPassword counts the attempt first and forgives it after, so that guesses sent together count too.
func (s *Service) checkPassword(username, address, stored, password string) (bool, error) {
	user := hashSecret(username) // of a fixed size, whatever was typed
	turns := []struct {
		throttle *throttle.Throttle
		name     string
	}{{s.attempts.ofPair, user + address}, {s.attempts.ofAddress, address}, {s.attempts.ofUser, user}}
	forgive := func(taken int) {
		for _, turn := range turns[:taken] {
			turn.throttle.GiveBack(turn.name)
		}
	}
	for i, turn := range turns {
		if wait := turn.throttle.Take(turn.name, s.Now().In(time.UTC)); wait > 0 {
			forgive(i)
			return false, refusal.New(refusal.LimitExceeded, "", "Too many wrong passwords. Try again in %d seconds.", wait/time.Second)
		}
	}
	if !passwordMatches(stored, password) {
		return false, nil
	}
	forgive(len(turns))
	return true, nil
}
