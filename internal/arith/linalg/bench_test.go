package linalg

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"gridbse/matrix"
)

// rate reports the GFlop/s of the fastest batch of calls, which other load on the machine disturbs least.
func rate(b *testing.B, flops float64, call func()) {
	batch, best := max(1, int(1e7/flops)), time.Duration(1<<62)
	for b.Loop() {
		start := time.Now()
		for range batch {
			call()
		}
		best = min(best, time.Since(start))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best.Seconds()*1e6/float64(batch), "µs")
	b.ReportMetric(flops*float64(batch)/best.Seconds()/1e9, "GFlop/s")
}

func BenchmarkGemm(b *testing.B) {
	b.Run("double", benchmarkGemm[float64, float64])
	b.Run("single", benchmarkGemm[float32, float32])
	b.Run("mixed", benchmarkGemm[float32, float64])
}

// benchmarkGemm has operands of type E and a result of type C.
func benchmarkGemm[E, C Float](b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range [][3]int{
		{5, 5, 5}, {24, 24, 24}, {21, 114, 114}, {47, 246, 246}, {100, 48, 30}, {300, 300, 300}, {512, 512, 512}, {2000, 2000, 2000},
		{30, 30, 10000}, {200, 200, 20000}, {1, 4000, 4000}, {10, 4000, 4000}, {32, 4000, 4000}, {4000, 4000, 32},
		{11, 1000, 6000}, {47, 1300, 9353},
	} {
		for ops, name := range []string{"NN", "TN", "NT", "TT"} {
			b.Run(fmt.Sprintf("%dx%dx%d/%s", s[0], s[1], s[2], name), func(b *testing.B) {
				ta, tb := Op(ops&1 != 0), Op(ops&2 != 0)
				x, y, c := As[E](randomOperand(rng, ta, s[0], s[2])), As[E](randomOperand(rng, tb, s[2], s[1])), New[C](s[0], s[1])
				rate(b, 2*float64(s[0])*float64(s[1])*float64(s[2]), func() { Gemm(ta, tb, 1, x, y, 1, c) })
			})
		}
	}
}

// BenchmarkStreamed multiplies a few rows by one block after another of an array that no cache holds.
func BenchmarkStreamed(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	all := randomOperand(rng, N, 1, 1<<25).Data
	for _, v := range []int{93, 199, 650} {
		for _, m := range []int{4, 10, 20, 32, 64} {
			for tb, name := range []string{"NN", "NT"} {
				b.Run(fmt.Sprintf("%dx%dx%d/%s", m, v, v, name), func(b *testing.B) {
					x, c, block := randomOperand(rng, N, m, v), matrix.New(m, v), 0
					rate(b, 2*float64(m*v*v), func() {
						block = (block + 1) % (len(all) / (v * v))
						GemmSerial(N, tb == 1, 1, x, matrix.Wrap(v, v, all[block*v*v:]), 1, c)
					})
				})
			}
		}
	}
}

// BenchmarkFactor counts n³/3 operations for Cholesky, n³ for a solve and 14n³/3 for Eigh.
func BenchmarkFactor(b *testing.B) {
	for _, n := range []int{24, 114, 300, 1000, 2000} {
		a, cube := randomDefinite(rand.New(rand.NewPCG(1, 1)), n), float64(n)*float64(n)*float64(n)
		l, c := a.Clone(), a.Clone()
		Cholesky(l)
		run := func(name string, flops float64, call func()) {
			b.Run(fmt.Sprint(n, "/", name), func(b *testing.B) { rate(b, flops, call) })
		}
		run("Syrk", cube, func() { Syrk(N, 1, a, 0, c) })
		run("Cholesky", cube/3, func() { c.CopyFrom(a); Cholesky(c) })
		run("SolveLeft", cube, func() { c.CopyFrom(a); SolveLeft(N, l, c) })
		run("SolveRight", cube, func() { c.CopyFrom(a); SolveRight(N, l, c) })
		run("Pivoted", cube, func() { PivotedCholesky(a, 0) })
		run("Eigh", 14*cube/3, func() {
			if _, _, err := Eigh(a); err != nil {
				b.Fatal(err)
			}
		})
	}
}

// BenchmarkTiny shows what a call costs apart from its arithmetic.
func BenchmarkTiny(b *testing.B) {
	x, y, c := matrix.New(5, 5), matrix.New(5, 5), matrix.New(5, 5)
	rate(b, 250, func() { GemmSerial(N, N, 1, x, y, 1, c) })
}

// BenchmarkTranspose turns one block after another of an array that no cache holds, and counts an operation for each element.
func BenchmarkTranspose(b *testing.B) {
	const rows, cols, blocks = 64, 20011, 20
	all, turned, block := New[float32](blocks*rows, cols), New[float32](cols, rows), 0
	rate(b, rows*cols, func() {
		block = (block + 1) % blocks
		TransposeSerial(turned, all.RowRange(block*rows, (block+1)*rows))
	})
}
