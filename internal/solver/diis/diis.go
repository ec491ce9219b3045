// Package diis speeds up a fixed-point iteration by Pulay's direct inversion in the
// iterative subspace (Chem. Phys. Lett. 73, 393 (1980)).
package diis

import (
	"math"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/pages"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// dependent is the eigenvalue of the scaled normal equations below which a direction
// holds only rounding errors, and gets no weight.
const dependent = 1e-12

// Subspace holds the latest iterates, each with a residual that vanishes at the solution.
type Subspace struct {
	capacity int
	iterates []iterate // the oldest first
}

type iterate struct {
	value, residual []float64
	products        []float64 // of the residual with the older ones and itself; nil until needed
}

// New returns a subspace of at most capacity iterates.
func New(capacity int) *Subspace { return &Subspace{capacity: capacity} }

// Bytes returns the memory of a full subspace, from the lengths of a value and a residual.
func Bytes(capacity, value, residual int) int64 { return 8 * int64(capacity) * int64(value+residual) }

// Add copies an iterate into the subspace, in place of the oldest if that is full.
func (s *Subspace) Add(value, residual []float64) {
	var spare iterate
	if len(s.iterates) == s.capacity {
		spare, s.iterates = s.iterates[0], slices.Delete(s.iterates, 0, 1)
		for i, it := range s.iterates {
			if it.products != nil {
				s.iterates[i].products = it.products[1:]
			}
		}
	}
	s.iterates = append(s.iterates, iterate{value: copied(value, spare.value), residual: copied(residual, spare.residual)})
}

// copied returns a copy of x, in room if that has its length.
func copied(x, room []float64) []float64 {
	if len(room) != len(x) {
		room = pages.Touched[float64](len(x))
	}
	copy(room, x)
	return room
}

// Latest returns the value of the latest iterate, which stays the subspace's own.
func (s *Subspace) Latest() []float64 { return s.iterates[len(s.iterates)-1].value }

// Revise lets change overwrite every iterate, for a problem that has been refined under
// the iteration. The latest iterate has age 0.
func (s *Subspace) Revise(change func(age int, value, residual []float64)) {
	for i, it := range s.iterates {
		change(len(s.iterates)-1-i, it.value, it.residual)
		s.iterates[i].products = nil
	}
}

// Extrapolate sets dst to Σ cᵢ·valueᵢ, with the weights that make ‖Σ cᵢ·residualᵢ‖ least
// under Σ cᵢ = 1. The subspace must not be empty.
func (s *Subspace) Extrapolate(dst []float64) error {
	weights, err := s.weights()
	if err != nil {
		return err
	}
	const piece = 4096 // elements of dst, which stay in the first-level cache
	par.Pieces(len(dst), piece, func(lo, hi int) {
		clear(dst[lo:hi])
		for i, w := range weights {
			linalg.Axpy(w, s.iterates[i].value[lo:hi], dst[lo:hi])
		}
	})
	return nil
}

func (s *Subspace) weights() ([]float64, error) {
	for i := range s.iterates {
		if it := &s.iterates[i]; it.products == nil {
			it.products = make([]float64, i+1)
			par.For(i+1, func(_, j int) { it.products[j] = linalg.Dot(it.residual, s.iterates[j].residual) })
		}
	}
	// The unknowns multiply the residuals' differences from the last, which are scaled to about one.
	last := len(s.iterates) - 1
	cross := s.iterates[last].products
	own := cross[last]
	normal, slope, scales := matrix.New(last, last), make([]float64, last), make([]float64, last)
	for i, it := range s.iterates[:last] {
		scales[i] = 1 / math.Sqrt(it.products[i]+own+1e-100)
		slope[i] = scales[i] * (cross[i] - own)
		for j, product := range it.products {
			normal.Set(i, j, scales[i]*scales[j]*(product-cross[i]-cross[j]+own))
		}
	}
	values, directions, err := linalg.Eigh(normal)
	if err != nil {
		return nil, err
	}
	weights := make([]float64, last+1)
	for i, value := range values {
		if value > dependent {
			linalg.Axpy(-linalg.Dot(directions.Row(i), slope)/value, directions.Row(i), weights[:last])
		}
	}
	weights[last] = 1
	for i, scale := range scales {
		weights[i] *= scale
		weights[last] -= weights[i]
	}
	return weights, nil
}
