package hf

import "gridbse/internal/arith/par"

// Estimate predicts the cost of Solve from the numbers of basis functions, occupied
// orbitals and Cholesky vectors.
func Estimate(functions, occupied, rank int) Size {
	const (
		passes     = 7 // over all the vectors, counting those over the leading ones in part
		iterations = 14
	)
	n, o, r := float64(functions), float64(occupied), float64(rank)
	perThread := 3*n*n + 2*(batchRows+2*o)*n
	return Size{
		PeakBytes: int64(8 * ((2*historyLength+20)*n*n + float64(par.Workers())*perThread)),
		Flops:     passes*3*o*n*n*r + iterations*12*n*n*n,
	}
}
