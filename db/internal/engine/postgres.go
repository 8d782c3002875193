package engine

import (
	"time"

	"meterbook/db/internal/postgres"
)

// Most writers would only wait for the ledger, and each new connection has every statement to plan.
const (
	postgresTurns   = 4
	postgresWriters = postgresTurns + 2 // and River's
	postgresReaders = 14
)

func openPostgres(target string) (*DB, error) {
	connector, err := postgres.NewConnector(target)
	if err != nil {
		return nil, err
	}
	d := &DB{
		readers:  newPool(connector, "postgres", postgresReaders),
		writer:   newPool(connector, "postgres", postgresWriters),
		postgres: true,
		turns:    make(chan struct{}, postgresTurns),
	}
	d.readers.SetConnMaxLifetime(time.Hour)
	d.writer.SetConnMaxLifetime(time.Hour)
	return d, nil
}

// pastDeadConnections tries a step again for as long as the pool may be giving it connections that
// died while they lay idle, which lib/pq finds out only by using them. The step must change nothing.
func pastDeadConnections(step func() error) (err error) {
	for range postgresReaders + 1 {
		err = step()
		if !postgres.IsDisconnected(err) {
			break
		}
	}
	return err
}
