package gw

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// asymmetry is how far, in hartree, an element of the one-electron Hamiltonian may lie from the
// form that symmetry gives it. The integrals' errors mix close levels, and cause a tenth of it;
// orbitals that are not partners miss it by ten times or more.
const asymmetry = 0.02

// symmetry is the form that a totally symmetric operator has over the start's orbitals. Projected poles
// do not quite have the molecule's symmetry, and a loop could make much of that.
//
// By Schur's lemma, once the partners in all degenerate levels are aligned, the block between two
// levels of one size is a multiple of the unit matrix, and that between two sizes is zero. Pairs
// may also have a multiple of a quarter turn, as in the complex representations of C₃ or S₄. The
// one-electron Hamiltonian shows how to align the partners, so no point group is needed. It also
// shows the levels that do not obey, because they are level by accident.
type symmetry struct {
	levels    [][]int
	irregular []bool       // for each level; its blocks with other levels are left alone
	aligned   matrix.Dense // the aligned partners over the start's orbitals; no rows if no level is degenerate
}

func findSymmetry(c reference.Channel, core matrix.Dense, tolerance float64) symmetry {
	probe := linalg.Sandwich(c.Orbitals, core, c.Orbitals)
	s := symmetry{levels: degenerateSets(c, tolerance, func(p, q int, _ float64) bool {
		return math.Abs(probe.At(p, p)-probe.At(q, q)) < asymmetry && math.Abs(probe.At(p, q)) < asymmetry
	})}
	if len(s.levels) < probe.Rows {
		s.align(probe)
		s.markIrregular(linalg.Sandwich(s.aligned, probe, s.aligned))
	}
	return s
}

// align turns each degenerate level to match the one, of those already turned, that the probe couples it to most.
func (s *symmetry) align(probe matrix.Dense) {
	s.aligned = identity(probe.Rows)
	open := slices.DeleteFunc(slices.Clone(s.levels), func(level []int) bool { return len(level) == 1 })
	strengths, couplings := make([]float64, len(open)), make([]matrix.Dense, len(open))
	for range open {
		next := floats.MaxIdx(strengths)
		level, turn := open[next], identity(len(open[next]))
		if strengths[next] > asymmetry {
			// The coupling is a multiple of an orthogonal matrix, up to small errors that this removes.
			if gram := linalg.Mul(linalg.N, linalg.T, couplings[next], couplings[next]); linalg.Cholesky(gram) {
				turn = couplings[next]
				linalg.SolveLeft(linalg.N, gram, turn)
			}
		}
		for i, p := range level {
			for k, q := range level {
				s.aligned.Set(p, q, turn.At(i, k))
			}
		}
		strengths[next] = -1
		rows := linalg.Mul(linalg.N, linalg.N, turn, linalg.Rows(probe, level))
		for i, other := range open {
			if strengths[i] < 0 || len(other) != len(level) {
				continue
			}
			coupling := linalg.Columns(rows, other)
			if strength := floats.Norm(coupling.Data, 2); strength > strengths[i] {
				strengths[i], couplings[i] = strength, coupling
			}
		}
	}
}

// markIrregular sets aside the level with the most blocks of the aligned probe out of form, until none is left.
func (s *symmetry) markIrregular(probe matrix.Dense) {
	s.irregular = make([]bool, len(s.levels))
	formed := probe.Clone()
	s.shape(formed)
	conflicts, counts := make([][]int, len(s.levels)), make([]float64, len(s.levels))
	for a, rows := range s.levels {
		for b, columns := range s.levels {
			if slices.ContainsFunc(rows, func(p int) bool {
				return slices.ContainsFunc(columns, func(q int) bool { return math.Abs(probe.At(p, q)-formed.At(p, q)) > asymmetry })
			}) {
				conflicts[a] = append(conflicts[a], b)
				counts[a]++
			}
		}
	}
	for worst := floats.MaxIdx(counts); counts[worst] > 0; worst = floats.MaxIdx(counts) {
		s.irregular[worst], counts[worst] = true, 0
		for _, b := range conflicts[worst] {
			counts[b]--
		}
	}
}

// shape gives a matrix over the aligned partners the nearest symmetric form.
func (s *symmetry) shape(m matrix.Dense) {
	for a, rows := range s.levels {
		for b, columns := range s.levels {
			if a == b || !s.irregular[a] && !s.irregular[b] {
				shapeBlock(m, rows, columns)
			}
		}
	}
}

func shapeBlock(m matrix.Dense, rows, columns []int) {
	var unit, turn float64
	for i := 0; i < len(rows) && len(rows) == len(columns); i++ {
		unit += m.At(rows[i], columns[i]) / float64(len(rows))
	}
	if len(rows) == 2 && len(columns) == 2 {
		turn = (m.At(rows[1], columns[0]) - m.At(rows[0], columns[1])) / 2
	}
	for i, p := range rows {
		for k, q := range columns {
			if i == k {
				m.Set(p, q, unit)
			} else {
				m.Set(p, q, float64(i-k)*turn)
			}
		}
	}
}

// impose gives a matrix over the start's orbitals the nearest symmetric form.
func (s *symmetry) impose(m matrix.Dense) {
	if s.aligned.Rows > 0 {
		turned := linalg.Sandwich(s.aligned, m, s.aligned)
		s.shape(turned)
		m.CopyFrom(rotateBack(s.aligned, turned))
	}
}
