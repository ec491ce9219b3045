package gw

import "gridbse/internal/arith/par"

const (
	// polesPerOrbital limits the poles of the compressed screening, which keeps the cost at N⁴.
	polesPerOrbital = 8
	// usualPolesPerOrbital is what the compression tends to need, for the estimate of the work.
	usualPolesPerOrbital = 5
	// exactPairs is the number of occupied-virtual pairs up to which all poles are cheap.
	exactPairs = 700
	// batches is the number of passes over the vectors that the self-energy takes, memory permitting.
	batches = 8
	// smallBatch is the size in bytes below which a batch is not worth dividing.
	smallBatch = 4 << 20
)

// plan holds the sizes of a calculation.
type plan struct {
	Options
	functions, orbitals, occupied, rank int // frozen orbitals are not counted
	poles                               int // at most; with one for each occupied-virtual pair they are exact
	batch                               int // orbital pairs whose vectors are held at a time
}

func newPlan(functions, occupied, rank int, options Options) plan {
	n, o := max(functions-options.Frozen, 0), max(occupied-options.Frozen, 0)
	p := plan{Options: options, functions: functions, orbitals: n, occupied: o, rank: rank, poles: o * max(n-o, 0)}
	if p.poles > exactPairs {
		p.poles = min(p.poles, polesPerOrbital*n)
	}
	pairs, pairBytes := n*(n+1)/2, 8*max(rank, 1)
	p.batch = max(pairs/batches+n, smallBatch/pairBytes)
	if options.MaxMemory > 0 {
		p.batch = int(min(int64(p.batch), (options.MaxMemory-p.summingBytes())/int64(pairBytes)))
	}
	// The occupied-virtual vectors are needed anyway, and a batch takes over their memory.
	p.batch = min(max(p.batch, n, o*(n-o)), pairs)
	return p
}

// summingBytes is what the self-energy needs beside its batch of vectors.
func (p plan) summingBytes() int64 {
	n, k := int64(p.functions), int64(p.poles)
	return 8 * (k*int64(p.rank) + 4*binsOnSide*int64(p.orbitals) + int64(par.Workers())*(tileRows*k+3*n*n))
}

// Estimate predicts the cost of Solve from the numbers of basis functions, occupied
// orbitals (frozen ones included) and Cholesky vectors.
func Estimate(functions, occupied, rank int, options Options) Size {
	p := newPlan(functions, occupied, rank, options)
	n, o, r, k := float64(p.orbitals), float64(p.occupied), float64(rank), float64(p.poles)
	ov := o * max(n-o, 0)
	screening := int64(8 * (ov*(r+k) + 7*k*k + 2*k*r))
	if k < ov {
		k = min(k, usualPolesPerOrbital*n)
	}
	return Size{
		PeakBytes: max(screening, p.summingBytes()+8*int64(p.batch)*int64(rank)),
		Flops:     (4*o+3*n)*n*n*r + ov*k*(4*r+3*k) + k*k*(4*r+10*k) + n*n*r*k,
	}
}
