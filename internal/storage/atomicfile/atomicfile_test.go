package atomicfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"gridbse/internal/testkit/must"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// expect checks a file's content and the number of entries in its folder.
func expect(t *testing.T, path, content string, entries int) {
	t.Helper()
	got, err := os.ReadFile(path)
	must.Succeed(t, err)
	list, err := os.ReadDir(filepath.Dir(path))
	must.Succeed(t, err)
	if string(got) != content || len(list) != entries {
		t.Errorf("content %.20q among %v, want %q among %d entries", got, list, content, entries)
	}
}

func TestFailureKeepsTheOldContent(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must.Succeed(t, Write(t.Context(), path, text("old")))
	long := text(strings.Repeat("x", 1<<20))

	broken := errors.New("broken")
	err := Write(t.Context(), path, func(w io.Writer) error { return errors.Join(long(w), broken) })
	if !errors.Is(err, broken) {
		t.Errorf("failed writer: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	err = Write(ctx, path, func(w io.Writer) error { cancel(); return long(w) })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled writer: %v", err)
	}
	must.Succeed(t, Check(path))
	expect(t, path, "old", 1)
}

func TestLinksAreFollowedAndModesKept(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("symbolic links need a privilege")
	}
	t.Chdir(t.TempDir())
	must.Succeed(t, os.Symlink("file", "soft"))
	if !Same("soft", "./file") || Same("soft", "other") || Same(os.DevNull, os.DevNull) {
		t.Error("Same misjudges a dangling link or a device")
	}
	must.Succeed(t, Write(t.Context(), "soft", text("one")))
	must.Succeed(t, os.Chmod("file", 0o600))
	must.Succeed(t, Write(t.Context(), "soft", text("two")))
	expect(t, "file", "two", 2)
	if info, err := os.Stat("file"); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("mode lost: %v, %v", info, err)
	}
	must.Succeed(t, os.Link("file", "hard"))
	if !Same("hard", "soft") {
		t.Error("Same misses a hard link")
	}
}

func TestOpenDescriptorsAreWrittenInPlace(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("there is no /dev/fd")
	}
	r, w, err := os.Pipe()
	must.Succeed(t, err)
	must.Succeed(t, Write(t.Context(), fmt.Sprint("/dev/fd/", w.Fd()), text("piped")))
	must.Succeed(t, w.Close())
	if got, _ := io.ReadAll(r); string(got) != "piped" {
		t.Errorf("the pipe got %q", got)
	}

	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must.Succeed(t, err)
	must.Succeed(t, text("before ")(log))
	must.Succeed(t, Write(t.Context(), fmt.Sprint("/dev/fd/", log.Fd()), text("after")))
	must.Succeed(t, log.Close())
	expect(t, log.Name(), "before after", 1)
}

func TestCheckNamesTheCause(t *testing.T) {
	dir := t.TempDir()
	for path, want := range map[string]string{
		dir:                             "is a folder",
		filepath.Join(dir, "no", "out"): "folder does not exist",
		"":                              "names no file",
	} {
		if err := Check(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Check(%q) = %v, want %q", path, err, want)
		}
	}
}
