//go:build unix && !linux && !darwin

package store

import (
	"errors"
	"os"
)

func createHidden(dir string) (*os.File, error) { return createUnlinked(dir) }

func dropCached(*os.File, bool, int64, int64) error { return nil }

// FreeBytes is not known on this system.
func FreeBytes(string) (int64, error) { return 0, errors.ErrUnsupported }

func readSoon(*os.File, int64, int64) {}
