// Package filelock locks a file through the descriptor that reads and writes it.
// An SMB mount enforces its locks, and refuses every other descriptor of a locked file.
//
// A lock ends with its process, however that ends.
package filelock

import (
	"context"
	"errors"
	"os"
	"time"
)

// Mode tells whom a lock shuts out.
type Mode int

// A Shared lock shuts out only an Exclusive one.
const (
	Shared Mode = iota
	Exclusive
)

// ErrHeld means that another descriptor has the lock. Any other error of
// this package but the context's means that the file system has no locks.
var ErrHeld = errors.New("another process keeps it locked")

const retryInterval = 10 * time.Millisecond

// Lock takes the lock, and waits for it no longer than patience.
func Lock(ctx context.Context, file *os.File, mode Mode, patience time.Duration) error {
	deadline := time.Now().Add(patience)
	for {
		if err := try(file, mode); !errors.Is(err, ErrHeld) || !time.Now().Before(deadline) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(retryInterval):
		}
	}
}

// Close gives up any lock on the file and closes it. Closing alone is not enough: Windows may
// take its time, and elsewhere a child that is just being started still shares the descriptor.
func Close(file *os.File) error {
	unlock(file)
	return file.Close()
}
