package db

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
)

// These let the external tests, which can import the whole program, see every table.

// Format is the number of the last migration.
func (d *DB) Format(ctx context.Context) (format int, err error) {
	err = d.sql.Get(ctx, &format, `SELECT max(version_id) FROM goose_db_version`)
	return format, err
}

// Tables lists a SQLite database's tables, each after those that it refers to.
func (d *DB) Tables(ctx context.Context) (sizes []TableSize, err error) {
	err = d.Read(ctx, func(tx *Tx) error {
		sizes, err = tx.tableSizes()
		return err
	})
	return sizes, err
}

// Literals gives a table's rows as SQL that both databases read, the same from both but for its order.
// Booleans are '0' and '1'.
func (d *DB) Literals(ctx context.Context, table string) (lines []string, err error) {
	err = d.Read(ctx, func(tx *Tx) error {
		return tx.sql.Each(`SELECT * FROM `+table, nil, func(rows *sqlx.Rows) error {
			row, err := rows.SliceScan()
			cells := make([]string, len(row))
			for i, value := range row {
				cells[i] = literal(value)
			}
			lines = append(lines, "("+strings.Join(cells, ", ")+")")
			return err
		})
	})
	return lines, err
}

func literal(value any) string {
	switch v := value.(type) {
	case nil:
		return "NULL"
	case string:
		return "'" + strings.ReplaceAll(v, "'", "''") + "'"
	case []byte:
		return fmt.Sprintf("unhex('%x')", v)
	case bool:
		value = map[bool]int64{true: 1}[v]
	}
	if value == int64(0) || value == int64(1) {
		return fmt.Sprintf("'%d'", value)
	}
	return fmt.Sprint(value)
}

// Dump writes a SQLite database as a script for either kind: the migrations as they stand, then the rows.
func (d *DB) Dump(ctx context.Context) (string, error) {
	var script strings.Builder
	script.WriteString("-- Written by scripts/baseline. All the data is invented.\n" +
		"-- postgres: CREATE FUNCTION unhex(text) RETURNS bytea LANGUAGE sql RETURN decode($1, 'hex');\n")
	paths, err := fs.Glob(migrations, "migrations/*.sql")
	if err != nil {
		return "", err
	}
	for _, path := range paths {
		text, err := migrations.ReadFile(path)
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&script, "\n-- %s\n%sINSERT INTO goose_db_version (version_id, is_applied) VALUES (%s, TRUE);\n", path, text, strings.TrimLeft(path[11:16], "0"))
	}
	tables, err := d.Tables(ctx)
	if err != nil {
		return "", err
	}
	for _, t := range tables {
		rows, err := d.Literals(ctx, t.Table)
		if err != nil {
			return "", err
		}
		if len(rows) > 0 {
			fmt.Fprintf(&script, "\nDELETE FROM %s;\nINSERT INTO %[1]s VALUES\n%s;\n", t.Table, strings.Join(rows, ",\n"))
		}
	}
	return script.String(), nil
}

// Load runs a dump on an empty database, and migrates nothing.
func Load(ctx context.Context, target, script string) (err error) {
	d, err := connect(target)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	provider, err := d.migrations()
	if err != nil {
		return err
	}
	if _, err := provider.GetDBVersion(ctx); err != nil { // makes goose's own table
		return err
	}
	return d.Write(ctx, func(tx *Tx) error {
		if !d.Postgres() {
			return tx.Script(forSQLite.Replace(script))
		}
		var tables []string
		err := errors.Join(tx.Script(forPostgres.Replace(script)), tx.sql.Select(&tables, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`))
		for _, table := range tables {
			err = errors.Join(err, tx.advanceIdentity(table))
		}
		return err
	})
}

// Structure lists a SQLite database's definitions, without their comments and spacing.
func (d *DB) Structure(ctx context.Context) ([]string, error) {
	var definitions []string
	err := d.Read(ctx, func(tx *Tx) error {
		return tx.sql.Select(&definitions, `SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL`)
	})
	for i, definition := range definitions {
		var words []string
		for line := range strings.Lines(definition) {
			code, _, _ := strings.Cut(line, "--")
			words = append(words, strings.Fields(code)...)
		}
		definitions[i] = strings.Join(words, " ")
	}
	slices.Sort(definitions)
	return definitions, err
}
