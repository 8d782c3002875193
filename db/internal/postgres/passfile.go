package postgres

import (
	"cmp"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/lib/pq"
)

// A line of a password file is HOST:PORT:DATABASE:USER:PASSWORD. A backslash escapes the next character.
var (
	passfileLine   = regexp.MustCompile(`^` + strings.Repeat(`((?:[^:\\]|\\.)*):`, 4) + `(.*)$`)
	passfileEscape = regexp.MustCompile(`\\(.)`)
)

// passwordFromFile gives the password of the first line that fits, or "".
// lib/pq would pass over a file that others can read, as a container's mounted secrets often are.
func passwordFromFile(config pq.Config) string {
	text, _ := os.ReadFile(cmp.Or(config.Passfile, inHome(".pgpass"))) // there is mostly none
	host := config.Host
	if isSocketFolder(host) {
		host = "localhost"
	}
	wanted := []string{host, strconv.Itoa(int(config.Port)), config.Database, config.User}
	unescaped := func(field string) string { return passfileEscape.ReplaceAllString(field, "$1") }

	for line := range strings.Lines(string(text)) {
		fields := passfileLine.FindStringSubmatch(strings.TrimSpace(line))
		fits := fields != nil
		for i := 0; fits && i < len(wanted); i++ {
			fits = fields[i+1] == "*" || unescaped(fields[i+1]) == wanted[i]
		}
		if fits {
			return unescaped(fields[5])
		}
	}
	return ""
}
