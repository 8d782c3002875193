package engine

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/jmoiron/sqlx"

	"meterbook/db/internal/postgres"
)

// Most writers would only wait for the ledger, and each new connection has every statement to plan.
const (
	postgresTurns   = 4
	postgresWriters = postgresTurns + 2 // and River's
	postgresReaders = 12
)

func openPostgres(target string) (*DB, error) {
	connector, err := postgres.NewConnector(target)
	if err != nil {
		return nil, err
	}
	d := &DB{
		readers:  newPool(connector, "postgres", postgresReaders),
		writer:   newPool(connector, "postgres", postgresWriters),
		aside:    newPool(connector, "postgres", 1),
		signals:  newPool(connector, "postgres", 1),
		process:  1 + rand.Int32N(math.MaxInt32),
		postgres: true,
		turns:    make(chan struct{}, postgresTurns),
	}
	for _, pool := range []*sqlx.DB{d.readers, d.writer, d.aside, d.signals} {
		pool.SetConnMaxLifetime(time.Hour)
	}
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
