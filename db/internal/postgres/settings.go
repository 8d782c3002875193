package postgres

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

// settings are connection parameters, under the names that PostgreSQL's manual gives them.
//
// They are read here, and not by lib/pq, whose reader refuses much that psql takes: a list of hosts in
// a URL, an empty PGPORT, or the mere presence of a variable such as PGGSSENCMODE.
type settings map[string]string

var settingOfVariable = map[string]string{
	"PGHOST":               "host",
	"PGPORT":               "port",
	"PGDATABASE":           "dbname",
	"PGUSER":               "user",
	"PGPASSWORD":           "password",
	"PGPASSFILE":           "passfile",
	"PGSERVICE":            "service",
	"PGSERVICEFILE":        "servicefile",
	"PGAPPNAME":            "application_name",
	"PGOPTIONS":            "options",
	"PGTZ":                 "timezone",
	"PGCONNECT_TIMEOUT":    "connect_timeout",
	"PGTARGETSESSIONATTRS": "target_session_attrs",
	"PGMINPROTOCOLVERSION": "min_protocol_version",
	"PGMAXPROTOCOLVERSION": "max_protocol_version",
	"PGSSLMODE":            "sslmode",
	"PGSSLNEGOTIATION":     "sslnegotiation",
	"PGSSLSNI":             "sslsni",
	"PGSSLROOTCERT":        "sslrootcert",
	"PGSSLCERT":            "sslcert",
	"PGSSLCERTMODE":        "sslcertmode",
	"PGSSLKEY":             "sslkey",
	"PGSSLPASSWORD":        "sslpassword",
	"PGCHANNELBINDING":     "channel_binding",
	"PGREQUIREAUTH":        "require_auth",
}

// readSettings takes each setting from the URL, or else the service file, or else the environment.
func readSettings(address string) (settings, error) {
	inURL, err := urlSettings(address)
	if err != nil {
		return nil, err
	}
	if inURL["sslmode"] == "" && os.Getenv("PGSSLMODE") == "" {
		// PostgreSQL's own default would fall back on plain text without a word.
		inURL["sslmode"] = "require"
	}

	all := settings{}
	for variable, name := range settingOfVariable {
		if value := os.Getenv(variable); value != "" {
			all[name] = value
		}
	}
	if service := cmp.Or(inURL["service"], all["service"]); service != "" {
		file := cmp.Or(inURL["servicefile"], all["servicefile"], inHome(".pg_service.conf"))
		inFile, err := serviceSettings(file, service)
		if err != nil {
			return nil, err
		}
		maps.Copy(all, inFile)
	}
	maps.Copy(all, inURL)
	delete(all, "service")
	delete(all, "servicefile")
	return all, nil
}

func (s settings) set(name, value string) {
	switch {
	case name == "database":
		s["dbname"] = value
	case name == "ssl" && value == "true": // as JDBC writes it
		s["sslmode"] = "require"
	default:
		s[name] = value
	}
}

// take gives a setting and removes it, so that what is left in the end is for the server.
func (s settings) take(name string) string {
	value := s[name]
	delete(s, name)
	return value
}

// errMalformed does not repeat the URL, which may hold a password.
var errMalformed = errors.New("the PostgreSQL URL is malformed: " +
	"write postgres://USER:PASSWORD@HOST/DATABASE, with special characters percent-encoded")

// urlSettings reads postgres://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE?NAME=VALUE, of which any part may
// be missing. net/url cannot: it takes only one host, and reads a + as a space.
func urlSettings(address string) (settings, error) {
	_, rest, _ := strings.Cut(address, "://")
	var account string
	if at := strings.IndexAny(rest, "@/"); at >= 0 && rest[at] == '@' {
		account, rest = rest[:at], rest[at+1:]
	}
	user, password, _ := strings.Cut(account, ":")
	rest, query, _ := strings.Cut(rest, "?")
	servers, database, _ := strings.Cut(rest, "/")
	hosts, ports := splitServers(servers)

	s := settings{}
	parts := map[string]string{"user": user, "password": password, "host": hosts, "port": ports, "dbname": database}
	for name, escaped := range parts {
		value, err := url.PathUnescape(escaped)
		if err != nil {
			return nil, errMalformed
		}
		if value != "" {
			s[name] = value
		}
	}
	for pair := range strings.FieldsFuncSeq(query, func(r rune) bool { return r == '&' }) {
		unescaped, err := url.PathUnescape(pair)
		name, value, found := strings.Cut(unescaped, "=")
		if err != nil || !found {
			return nil, errMalformed
		}
		s.set(name, value)
	}
	return s, nil
}

// splitServers turns "a:1,[::1]:2" into "a,::1" and "1,2".
func splitServers(servers string) (hosts, ports string) {
	var hostList, portList []string
	for server := range strings.SplitSeq(servers, ",") {
		host, port := server, ""
		if colon := strings.LastIndex(server, ":"); colon > strings.LastIndex(server, "]") {
			host, port = server[:colon], server[colon+1:]
		}
		hostList = append(hostList, strings.Trim(host, "[]"))
		portList = append(portList, port)
	}
	return strings.Join(hostList, ","), strings.Join(portList, ",")
}

// serviceSettings reads the lines NAME=VALUE that follow [service] in a connection service file.
func serviceSettings(file, service string) (settings, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("reading the PostgreSQL service file: %w", err)
	}
	var s settings
	inService := false
	for line := range strings.Lines(string(text)) {
		line = strings.TrimSpace(line)
		name, value, isSetting := strings.Cut(line, "=")
		switch {
		case line == "["+service+"]":
			s = settings{}
			inService = true
		case strings.HasPrefix(line, "["):
			inService = false
		case inService && isSetting && !strings.HasPrefix(line, "#"):
			s.set(strings.TrimSpace(name), strings.TrimSpace(value))
		}
	}
	if s == nil {
		return nil, fmt.Errorf("%s has no service called %s", file, service)
	}
	return s, nil
}

// inHome gives the path of a file under the user's home, or "" if there is no such file.
func inHome(name string) string {
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return firstThatExists(filepath.Join(home, name))
}

func firstThatExists(paths ...string) string {
	for _, path := range paths {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}
