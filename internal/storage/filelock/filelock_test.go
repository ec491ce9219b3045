package filelock

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"gridbse/internal/testkit/must"
)

func TestALockShutsOutLocksButNoReader(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	open := func() *os.File {
		file := must.Get(os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666))(t)
		t.Cleanup(func() { _ = Close(file) })
		return file
	}
	writer, first, second := open(), open(), open()
	must.Succeed(t, Lock(t.Context(), writer, Exclusive, 0))
	must.Get(writer.WriteString("header"))(t)
	if text := must.Get(os.ReadFile(path))(t); string(text) != "header" {
		t.Errorf("a reader finds %q", text)
	}
	if err := Lock(t.Context(), first, Shared, 2*retryInterval); !errors.Is(err, ErrHeld) {
		t.Errorf("beside an exclusive lock: %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Lock(ended, first, Shared, time.Hour); !errors.Is(err, context.Canceled) {
		t.Errorf("after an interruption: %v", err)
	}

	must.Succeed(t, Close(writer))
	must.Succeed(t, Lock(t.Context(), first, Shared, 0))
	must.Succeed(t, Lock(t.Context(), second, Shared, 0))
	if err := Lock(t.Context(), open(), Exclusive, 0); !errors.Is(err, ErrHeld) {
		t.Errorf("beside shared locks: %v", err)
	}
}
