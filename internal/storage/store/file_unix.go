//go:build unix

package store

import (
	"errors"
	"os"
	"syscall"
)

// createUnlinked makes a file that only its user may read, and takes its name away at once.
func createUnlinked(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, "gridbse-scratch-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

func isFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}
