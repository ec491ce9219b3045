package hf

import (
	"math"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// historyLength is the number of Fock matrices that DIIS combines.
const historyLength = 12

// trial is one iterate of DIIS.
type trial struct {
	occupied, fock matrix.Dense
	residual       matrix.Dense // the commutator of the Fock matrix with the occupied projector
}

// commute brings the residual up to date.
func (t trial) commute() {
	linalg.Gemm(linalg.T, linalg.N, 1, t.occupied, linalg.Mul(linalg.N, linalg.N, t.occupied, t.fock), 0, t.residual)
	addTranspose(t.residual, -1)
}

func (t trial) gradient() float64 { return norm(t.residual.Data) / math.Sqrt2 }

// history holds the latest trials, the oldest first.
type history []trial

// add takes over a Fock matrix and the orbitals that gave it, and returns their trial.
func (h *history) add(occupied, fock matrix.Dense) trial {
	var storage []float64
	if len(*h) == historyLength {
		storage, *h = (*h)[0].residual.Data, (*h)[1:]
	}
	t := trial{occupied, fock, zeros(fock.Rows, fock.Cols, storage)}
	t.commute()
	*h = append(*h, t)
	return t
}

// shift adds change to every Fock matrix.
func (h history) shift(change matrix.Dense) {
	for _, t := range h {
		linalg.Axpy(1, change.Data, t.fock.Data)
		t.commute()
	}
}

// extrapolate sets fock to the combination of the Fock matrices, with weights that add up
// to one, whose combined residual is least.
func (h history) extrapolate(fock matrix.Dense) error {
	last := len(h) - 1
	products := matrix.New(len(h), len(h))
	for i, a := range h {
		for j, b := range h[:i+1] {
			products.Set(i, j, linalg.Dot(a.residual.Data, b.residual.Data))
		}
	}
	// The unknowns multiply the residuals' differences from the last, which are scaled to about one.
	own, cross := products.At(last, last), products.Row(last)
	normal, slope, scales := matrix.New(last, last), make([]float64, last), make([]float64, last)
	for i := range last {
		scales[i] = 1 / math.Sqrt(products.At(i, i)+own+1e-100)
		slope[i] = scales[i] * (cross[i] - own)
		for j := range i + 1 {
			normal.Set(i, j, scales[i]*scales[j]*(products.At(i, j)-cross[i]-cross[j]+own))
		}
	}
	values, directions, err := linalg.Eigh(normal)
	if err != nil {
		return err
	}
	weights, rest := make([]float64, last), 1.0
	for i, value := range values {
		if value > 1e-12 {
			linalg.Axpy(-linalg.Dot(directions.Row(i), slope)/value, directions.Row(i), weights)
		}
	}
	fock.Zero()
	for i, w := range weights {
		linalg.Axpy(w*scales[i], h[i].fock.Data, fock.Data)
		rest -= w * scales[i]
	}
	linalg.Axpy(rest, h[last].fock.Data, fock.Data)
	return nil
}
