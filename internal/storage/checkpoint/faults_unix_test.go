//go:build unix

package checkpoint

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"gridbse/internal/testkit/must"
)

const (
	childFile = "CHECKPOINT_TEST_FILE"
	childSize = 30_000
)

// inChild runs the current test again in a process that finds the file's path in childFile.
func inChild(t *testing.T, f *File) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childFile+"="+f.path)
	return cmd
}

func TestAKillKeepsWhatWasSaved(t *testing.T) {
	if path := os.Getenv(childFile); path != "" {
		content := sample(1, childSize)
		for {
			must.Succeed(t, open(t, path).Save(t.Context(), Key{1}, content))
			fmt.Println("saved")
		}
	}
	for moment := range 8 {
		f, _ := filled(t, 1, childSize)
		child := inChild(t, f)
		out, err := child.StdoutPipe()
		must.Succeed(t, errors.Join(err, child.Start()))
		if line, _ := bufio.NewReader(out).ReadString('\n'); line != "saved\n" {
			t.Fatalf("the child says %q", line)
		}
		time.Sleep(time.Duration(moment) * 900 * time.Microsecond)
		must.Succeed(t, child.Process.Kill())
		_ = child.Wait()

		must.Succeed(t, f.Save(t.Context(), Key{2}, sample(2, 4)))
		if !holds(t, f, 0, childSize) || !holds(t, f, 1, childSize) || !holds(t, f, 2, 4) || open(t, f.path).Damaged() {
			t.Errorf("moment %d: a record is lost, or the file stays damaged", moment)
		}
	}
}

// A limit on the size of files makes the kernel cut a write short, as a full disk does.
func TestAFullDiskKeepsWhatWasSaved(t *testing.T) {
	if path := os.Getenv(childFile); path != "" {
		must.Succeed(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 400_000, Max: 400_000}))
		if err := open(t, path).Save(t.Context(), Key{1}, sample(1, childSize)); !errors.Is(err, syscall.EFBIG) {
			t.Errorf("got %v", err)
		}
		return
	}
	f, before := filled(t, 1, 4)
	if out, err := inChild(t, f).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if after, _ := os.ReadFile(f.path); !bytes.Equal(before, after) {
		t.Errorf("the file of %d bytes changed, and has %d", len(before), len(after))
	}
}
