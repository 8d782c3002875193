package engine

// OpenSQLiteToRead opens a file that exists, with the driver's options for how to read it. Every write fails.
func OpenSQLiteToRead(path, options string) *DB {
	options += "&mode=ro&" + commonOptions
	d := &DB{writer: SQLitePool(path, options, 1), readers: SQLitePool(path, options, 1), turns: make(chan struct{}, 1)}
	d.startWatching()
	return d
}
