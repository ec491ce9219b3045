package store

import (
	"errors"
	"os"
	"strings"
	"syscall"
	"testing"

	"gridbse/internal/arith/linalg"
)

// Every write to /dev/full fails as on a full disk. The last block is written after the last visit.
func TestAFullDiskIsAClearError(t *testing.T) {
	for _, height := range []int{1, 5} {
		dir := t.TempDir()
		a, err := NewArray[float32](Place{Dir: dir}, 5, 4)
		check(t, err)
		a.whole.file.close()
		a.whole.file.file, err = os.OpenFile("/dev/full", os.O_WRONLY, 0)
		check(t, err)
		err = a.InBlocksOf(height).Fill(t.Context(), func(int, linalg.Mat[float32]) error { return nil })
		a.Release()
		if !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), dir+" is full") || !strings.Contains(err.Error(), "--scratch") {
			t.Errorf("blocks of %d: %v", height, err)
		}
	}
}
