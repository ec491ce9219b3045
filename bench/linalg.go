package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"time"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// routineMode times one routine in a process of its own, whose environment chooses threads and kernels.
const routineMode = "routine"

// routine is a dense operation: a product of m × k by k × n, or a factorisation of order m = n = k.
type routine struct {
	name    string
	m, n, k int
}

func routines() []routine {
	return []routine{
		{"gemm", 2000, 2000, 2000}, {"gemm", 300, 300, 300}, {"gemm", 47, 246, 246}, {"gemm", 200, 200, 100000}, {"gemm", 20, 6000, 6000},
		{"cholesky", 2000, 2000, 2000}, {"eigh", 114, 114, 114}, {"eigh", 1000, 1000, 1000}, {"eigh", 3000, 3000, 3000},
	}
}

// linalg races each routine against NumPy's, if there is a Python.
func (b *bench) linalg(ctx context.Context) error {
	self, err := os.Executable()
	script, scriptErr := b.place(scripts.ReadFile, "peers/numpy_linalg.py", "numpy_linalg.py")
	if err := errors.Join(err, scriptErr); err != nil {
		return err
	}
	sides := [][2]string{{self, routineMode}}
	if b.python != "" {
		sides = append(sides, [2]string{b.python, script})
	}
	t := newTable("Dense linear algebra.", "routine", "size", "gridbse (ms)", "OpenBLAS (ms)", "speed over OpenBLAS", "gridbse (GFlop/s)")
	for _, r := range routines() {
		best := [2]float64{math.Inf(1), math.Inf(1)}
		for range b.repeats {
			for i, side := range sides {
				p, err := b.execute(ctx, b.limit, b.threads, "", side[0], side[1], r.name, strconv.Itoa(r.m), strconv.Itoa(r.n), strconv.Itoa(r.k), "0.3")
				if err != nil {
					return fmt.Errorf("%s: %w", side[0], err)
				}
				seconds, err := strconv.ParseFloat(strings.TrimSpace(string(p.stdout)), 64)
				if err != nil {
					return err
				}
				best[i] = min(best[i], seconds)
			}
		}
		size, flops := strconv.Itoa(r.m), map[string]float64{"gemm": 2, "cholesky": 1.0 / 3}[r.name]*float64(r.m)*float64(r.n)*float64(r.k)
		if r.name == "gemm" {
			size = fmt.Sprintf("%d × %d × %d", r.m, r.n, r.k)
		}
		t.add(r.name, size, number(1e3*best[0]), number(1e3*best[1]), number(best[1]/best[0]), number(flops/best[0]/1e9))
	}
	fmt.Fprintf(b.out, "%s.\n\n", b.conditions())
	t.write(b.out)
	return nil
}

// timeRoutine is the counterpart of peers/numpy_linalg.py, with the same arguments and output.
func timeRoutine(args []string, out io.Writer) error {
	var (
		r      routine
		budget float64
	)
	if _, err := fmt.Sscan(strings.Join(args, " "), &r.name, &r.m, &r.n, &r.k, &budget); err != nil || min(r.m, r.n, r.k) < 1 {
		return errors.New("usage: routine gemm|cholesky|eigh M N K SECONDS")
	}
	call, err := r.prepare()
	best, end := time.Duration(math.MaxInt64), time.Now().Add(duration(budget))
	for calls := 0; err == nil && (calls < 2 || time.Now().Before(end)); calls++ {
		start := time.Now()
		err = call()
		best = min(best, time.Since(start))
	}
	if err == nil {
		fmt.Fprintln(out, best.Seconds())
	}
	return err
}

func (r routine) prepare() (call func() error, err error) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(rows, cols int) matrix.Dense {
		a := matrix.New(rows, cols)
		for i := range a.Data {
			a.Data[i] = 2*rng.Float64() - 1
		}
		return a
	}
	a := random(r.m, r.k)
	if r.name == "gemm" {
		b, c := random(r.k, r.n), matrix.New(r.m, r.n)
		return func() error { linalg.Gemm(linalg.N, linalg.N, 1, a, b, 0, c); return nil }, nil
	}
	a = linalg.Mul(linalg.N, linalg.T, a, a)
	for i := range a.Rows {
		a.Row(i)[i]++
	}
	switch r.name {
	case "cholesky":
		return func() error {
			if !linalg.Cholesky(a.Clone()) {
				return errors.New("a definite matrix was refused")
			}
			return nil
		}, nil
	case "eigh":
		return func() error { _, _, err := linalg.Eigh(a); return err }, nil
	}
	return nil, fmt.Errorf("no routine is called %q", r.name)
}
