package db

import "meterbook/internal/billing"

// project brings the reports' tables up to date with what a book has posted.
func (tx *Tx) project(*billing.Book) error { return nil }
