package db

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
)

// prepareForUpgrade keeps the way back to the older version, where it can.
func prepareForUpgrade(ctx context.Context, target string, from, to int64, announce func(string)) error {
	if IsPostgres(target) {
		announce(fmt.Sprintf("Upgrading the database from format %d to %d. The older version will need a backup from before now.", from, to))
		return nil
	}
	kept, err := keepCopy(ctx, target, from)
	if err != nil {
		return fmt.Errorf("the database is not upgraded, because a copy of it could not be kept first: %w", err)
	}
	announce(fmt.Sprintf("Upgrading the database from format %d to %d. A copy of it as it was is kept in %s.", from, to, kept))
	return nil
}

// keepCopy takes the first free name of FILE.format-7, FILE.format-7-2 and so on.
func keepCopy(ctx context.Context, path string, format int64) (string, error) {
	first := fmt.Sprintf("%s.format-%d", path, format)
	name, previous := first, ""
	for n := 2; exists(name) || exists(name+"-wal"); n++ {
		name, previous = fmt.Sprintf("%s-%d", first, n), name
	}
	if err := Backup(ctx, path, name); err != nil {
		return "", err
	}
	// An upgrade that fails, and is started again every few seconds, must not fill the disk with copies.
	if previous != "" && sameContent(previous, name) {
		return previous, os.Remove(name)
	}
	return name, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// sameContent is false if either file cannot be read.
func sameContent(a, b string) bool {
	sumA, errA := fileSum(a)
	sumB, errB := fileSum(b)
	return errA == nil && errB == nil && sumA == sumB
}

func fileSum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return string(sum.Sum(nil)), errors.Join(err, file.Close())
}
