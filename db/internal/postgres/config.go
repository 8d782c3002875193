package postgres

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lib/pq"
)

// attempt is one way of connecting.
type attempt struct {
	pq.Config
	// tls is nil for plain text.
	tls    *tls.Config
	signIn signInRules
}

// attempts turns settings into the ways of connecting that they allow, in the order to try them:
// each host, with and without TLS where the sslmode leaves that open.
func (s settings) attempts() ([]attempt, error) {
	servers, err := s.servers()
	if err != nil {
		return nil, err
	}
	roles, err := s.serverRoles()
	if err != nil {
		return nil, err
	}
	security := s.tlsSettings()
	signIn, err := s.signInRules()
	if err != nil {
		return nil, err
	}
	session, err := s.session()
	if err != nil {
		return nil, err
	}

	var attempts []attempt
	for _, role := range roles {
		for _, server := range servers {
			config := session
			config.Host, config.Port, config.TargetSessionAttrs = server.Host, server.Port, role
			if config.Password == "" {
				config.Password = passwordFromFile(config)
			}
			if isSocketFolder(server.Host) {
				attempts = append(attempts, attempt{Config: config, signIn: signIn})
				continue
			}
			ways, err := security.configs(server.Host)
			if err != nil {
				return nil, err
			}
			for _, way := range ways {
				attempts = append(attempts, attempt{Config: config, tls: way, signIn: signIn})
			}
		}
	}
	return attempts, nil
}

func isSocketFolder(host string) bool { return filepath.IsAbs(host) || strings.HasPrefix(host, "@") }

func (s settings) servers() ([]pq.ConfigMultihost, error) {
	hosts := strings.Split(s.take("host"), ",")
	ports := strings.Split(s.take("port"), ",")
	if len(ports) == 1 {
		ports = slices.Repeat(ports, len(hosts))
	}
	if len(ports) != len(hosts) {
		return nil, fmt.Errorf("there are %d ports for %d hosts", len(ports), len(hosts))
	}
	servers := make([]pq.ConfigMultihost, len(hosts))
	for i, host := range hosts {
		port, err := strconv.ParseUint(cmp.Or(ports[i], "5432"), 10, 16)
		if err != nil || port == 0 {
			// The value is not shown: in a URL with its @ left out, it is the password.
			return nil, errors.New("the port must be a number from 1 to 65535")
		}
		if host == "" {
			host = cmp.Or(firstThatExists("/var/run/postgresql", "/private/tmp", "/tmp"), "localhost")
		}
		servers[i] = pq.ConfigMultihost{Host: host, Port: uint16(port)}
	}
	return servers, nil
}

// serverRoles gives the kinds of server to look for, one after the other.
func (s settings) serverRoles() ([]pq.TargetSessionAttrs, error) {
	switch role := s.take("target_session_attrs"); role {
	case "", "any", "read-write", "read-only", "primary", "standby":
		return []pq.TargetSessionAttrs{pq.TargetSessionAttrs(role)}, nil
	case "prefer-standby": // which lib/pq would try for ever while no server answers
		return []pq.TargetSessionAttrs{pq.TargetSessionAttrsStandby, pq.TargetSessionAttrsAny}, nil
	default:
		return nil, fmt.Errorf("target_session_attrs cannot be %q", role)
	}
}

// keepsStatements is false if the URL has one of the settings by which pgx is told to do without named
// prepared statements, as some connection poolers need.
func (s settings) keepsStatements() bool {
	mode := s.take("default_query_exec_mode")
	capacity := s.take("statement_cache_capacity")
	s.take("description_cache_capacity")
	return (mode == "" || mode == "cache_statement") && capacity != "0"
}

// session takes all that is left of the settings. Those that it does not know, such as search_path, go to the server.
func (s settings) session() (pq.Config, error) {
	config := pq.Config{
		Database:           s.take("dbname"),
		User:               s.take("user"),
		Password:           s.take("password"),
		Passfile:           s.take("passfile"),
		KrbSrvname:         s.take("krbsrvname"),
		KrbSpn:             s.take("krbspn"),
		MinProtocolVersion: pq.ProtocolVersion(cmp.Or(s.take("min_protocol_version"), "3.0")),
		// The dialer gives lib/pq a connection that is already secured.
		SSLMode: pq.SSLModeDisable,
		// lib/pq can read text and dates in no other form.
		ClientEncoding: "UTF8",
		Datestyle:      "ISO, MDY",
	}
	config.MaxProtocolVersion = cmp.Or(pq.ProtocolVersion(s.take("max_protocol_version")), config.MinProtocolVersion)
	if config.User == "" {
		account, err := user.Current()
		if err != nil {
			return config, fmt.Errorf("no user is named, and finding the system's failed: %w", err)
		}
		config.User = account.Username
	}
	seconds, err := strconv.ParseUint(cmp.Or(s.take("connect_timeout"), "0"), 10, 31)
	if err != nil {
		return config, errors.New("connect_timeout must be a number of seconds")
	}
	config.ConnectTimeout = time.Duration(seconds) * time.Second

	config.Runtime = map[string]string{}
	for name, value := range s {
		if !strings.EqualFold(name, "client_encoding") && !strings.EqualFold(name, "datestyle") {
			config.Runtime[name] = value
		}
	}
	return config, nil
}
