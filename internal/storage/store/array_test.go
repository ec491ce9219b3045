package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/matrix"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// eachPlace runs a test in both precisions, in memory and on a disk.
func eachPlace(t *testing.T, test func(t *testing.T, place Place)) {
	dir := t.TempDir()
	for _, p := range []Place{{}, {Single: true}, {Dir: dir}, {Single: true, Dir: dir, Uncached: true}} {
		t.Run(fmt.Sprintf("single=%v,disk=%v", p.Single, p.Dir != ""), func(t *testing.T) { test(t, p) })
	}
}

// rounded returns random numbers that float32 holds exactly.
func rounded(seed uint64, rows, cols int) matrix.Dense {
	return linalg.AsDense(linalg.As[float32](linalg.Random(rand.New(rand.NewPCG(seed, 1)), rows, cols)))
}

func TestArrayKeepsWhatIsWritten(t *testing.T) {
	eachPlace(t, func(t *testing.T, place Place) {
		for _, height := range []int{0, 1, 7, 12} {
			if place.Single {
				checkArray[float32](t, place, height)
			} else {
				checkArray[float64](t, place, height)
			}
		}
	})
}

func checkArray[E linalg.Float](t *testing.T, place Place, height int) {
	const rows, cols = 23, 19
	ctx, want := t.Context(), rounded(1, rows, cols)
	a, err := NewArray[E](place, rows, cols)
	check(t, err)
	defer a.Release()
	check(t, a.InBlocksOf(height).Fill(ctx, func(first int, block linalg.Mat[E]) error {
		linalg.Convert(block, want.RowRange(first, first+block.Rows))
		return nil
	}))
	check(t, a.InBlocksOf(height).View(2, 3, 20, 5).Update(ctx, func(first int, block linalg.Mat[E]) error {
		for i := range block.Rows {
			linalg.Scale(2, block.Row(i))
			linalg.Scale(2, want.Row(2 + first + i)[3:8])
		}
		return nil
	}))
	check(t, a.Resize(5*rows))
	check(t, a.Range(rows, 2*rows).Write(linalg.As[E](want)))
	check(t, a.Resize(2*rows))
	want = linalg.Stack(want, want)

	byRows, byColumns := matrix.New(2*rows, cols), matrix.New(2*rows, cols)
	check(t, a.InBlocksOf(height).Blocks(ctx, func(first int, block linalg.Mat[E]) error {
		linalg.Convert(byRows.RowRange(first, first+block.Rows), block)
		return nil
	}))
	check(t, a.Panels(ctx, 4, func(first int, panel linalg.Mat[E]) error {
		linalg.Convert(byColumns.View(0, first, panel.Rows, panel.Cols), panel)
		return nil
	}))
	part, err := a.View(5, 1, 30, 9).Load()
	check(t, err)
	columns, err := a.InBlocksOf(height).Columns(ctx, []int{18, 0, 4})
	check(t, err)
	compare.Matrices(t, "blocks", byRows, want, 0)
	compare.Matrices(t, "panels", byColumns, want, 0)
	compare.Matrices(t, "view", linalg.AsDense(part), want.View(5, 1, 30, 9), 0)
	compare.Matrices(t, "columns", linalg.AsDense(columns), linalg.Columns(want, []int{18, 0, 4}), 0)
}

func TestAPassStopsAtAnErrorOrACancellation(t *testing.T) {
	eachPlace(t, func(t *testing.T, place Place) {
		a, err := NewArray[float64](place, 10, 3)
		check(t, err)
		defer a.Release()
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		for _, want := range []error{os.ErrInvalid, context.Canceled} {
			visits := 0
			err := a.InBlocksOf(2).Update(ctx, func(int, linalg.Mat[float64]) error {
				if visits++; errors.Is(want, context.Canceled) {
					cancel()
					return nil
				}
				return want
			})
			if !errors.Is(err, want) || visits != 1 {
				t.Errorf("%d visits and %v, want one and %v", visits, err, want)
			}
		}
	})
}

func TestScratchFilesLeaveNoTrace(t *testing.T) {
	dir := t.TempDir()
	a, err := NewArray[float32](Place{Dir: dir}, 4, 4)
	check(t, err)
	if runtime.GOOS == "windows" {
		a.Release() // elsewhere the file has no name even while it is open
	} else if info, err := a.whole.file.file.Stat(); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is not private: %v, %v", info, err)
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Errorf("the folder holds %v: %v", entries, err)
	}
	a.Release()
	if _, err := a.Load(); err == nil {
		t.Error("a released array can be read")
	}
}

func TestCheckFolder(t *testing.T) {
	dir := t.TempDir()
	check(t, CheckFolder(dir, 1))
	for want, err := range map[string]error{"larger disk": CheckFolder(dir, 1<<62), "folder that exists": CheckFolder(filepath.Join(dir, "none"), 1)} {
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), dir) {
			t.Errorf("got %v, want bad input with %q", err, want)
		}
	}
}

func TestAnArrayWrittenByPanelsFromManyThreads(t *testing.T) {
	const rows, cols, width = 2*tileRows + 9, 2500, 310
	want := rounded(2, rows, cols)
	a, err := NewArray[float32](Place{Dir: t.TempDir(), Uncached: true}, rows-5, cols)
	check(t, err)
	defer a.Release()
	errs := make([]error, cols/width+1)
	par.For(len(errs), func(_, i int) {
		n := min(width, cols-i*width)
		errs[i] = a.View(0, i*width, rows-5, n).Write(linalg.As[float32](want.View(0, i*width, rows-5, n)))
	})
	check(t, errors.Join(errs...))
	check(t, a.Resize(rows))
	check(t, a.Range(rows-5, rows).Write(linalg.As[float32](want.RowRange(rows-5, rows))))
	if !a.whole.tiled.Load() {
		t.Error("the file has no tiles")
	}
	for _, v := range [][4]int{{0, 0, rows, cols}, {70, 1000, 1, 1400}, {3, 1024, 130, 1024}} {
		got, err := a.View(v[0], v[1], v[2], v[3]).Load()
		check(t, err)
		compare.Matrices(t, fmt.Sprint("view ", v), linalg.AsDense(got), want.View(v[0], v[1], v[2], v[3]), 0)
	}
}
