package atomicfile

import (
	"errors"
	"os"
	"runtime"
	"syscall"
	"time"
)

// On Windows a file cannot be renamed, replaced or removed while another process reads it, nor
// opened while it is being replaced. That lasts a moment, so the functions here try again.

// longestPause ends the retries. The pauses double, and so add up to about four seconds.
const longestPause = 2048 * time.Millisecond

// Rename is os.Rename that outlasts a reader.
func Rename(from, to string) error {
	return retry(inUse, func() error { return os.Rename(from, to) })
}

// Remove is os.Remove that outlasts a reader.
func Remove(path string) error {
	return retry(inUse, func() error { return os.Remove(path) })
}

// ReadFile is os.ReadFile that outlasts a Write to the same path.
func ReadFile(path string) (data []byte, err error) {
	err = retry(inUse, func() error {
		data, err = os.ReadFile(path)
		return err
	})
	return data, err
}

func retry(passing func(error) bool, do func() error) error {
	for pause := time.Millisecond; ; pause *= 2 {
		if err := do(); err == nil || !passing(err) || pause > longestPause {
			return err
		}
		time.Sleep(pause)
	}
}

func inUse(err error) bool {
	const accessDenied, sharingViolation = syscall.Errno(5), syscall.Errno(32) // Windows' own numbers
	return runtime.GOOS == "windows" && (errors.Is(err, accessDenied) || errors.Is(err, sharingViolation))
}
