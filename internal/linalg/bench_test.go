package linalg

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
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
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range [][3]int{
		{5, 5, 5}, {24, 24, 24}, {21, 114, 114}, {47, 246, 246}, {100, 48, 30}, {300, 300, 300}, {512, 512, 512}, {2000, 2000, 2000},
		{30, 30, 10000}, {200, 200, 20000}, {1, 4000, 4000}, {10, 4000, 4000}, {32, 4000, 4000}, {4000, 4000, 32},
	} {
		for ops, name := range []string{"NN", "TN", "NT", "TT"} {
			b.Run(fmt.Sprintf("%dx%dx%d/%s", s[0], s[1], s[2], name), func(b *testing.B) {
				ta, tb := Op(ops&1 != 0), Op(ops&2 != 0)
				x, y, c := randomOperand(rng, ta, s[0], s[2]), randomOperand(rng, tb, s[2], s[1]), randomOperand(rng, N, s[0], s[1])
				rate(b, 2*float64(s[0])*float64(s[1])*float64(s[2]), func() { Gemm(ta, tb, 1, x, y, 1, c) })
			})
		}
	}
}
