// Package simd says which vector instructions the assembly kernels may use.
//
// The choice follows golang.org/x/sys/cpu, so GODEBUG=cpu.avx512f=off selects
// AVX2, and GODEBUG=cpu.avx2=off the Go code. The build tag noasm leaves the
// assembly out.
package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Level names a set of kernels.
type Level uint8

// The levels. AVX2 includes FMA; AVX512 includes AVX2 and the F, DQ and VL subsets.
const (
	Go Level = iota
	NEON
	AVX2
	AVX512
)

func (l Level) String() string { return [...]string{"Go", "NEON", "AVX2", "AVX-512"}[l] }

// Best returns the fastest level that this build and this processor can run.
func Best() Level {
	switch {
	case !assembly:
		return Go
	case runtime.GOARCH == "arm64":
		return NEON
	case runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return Go
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return AVX512
	}
	return AVX2
}

// Available lists every level that can run here, for tests to try in turn.
func Available() []Level {
	switch best := Best(); best {
	case Go:
		return []Level{Go}
	case AVX512:
		return []Level{Go, AVX2, AVX512}
	default:
		return []Level{Go, best}
	}
}
