package symmetry

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// leak is the number of electrons of one spin that an operation may move out of the
// occupied orbitals before the ground state counts as breaking the symmetry. Loose
// integrals and rounded coordinates move a hundred times less.
const leak = 0.01

// Labeller labels the orbitals and excited states of one ground state. Its methods
// may be called from several goroutines. Orbitals are rows of coefficients.
type Labeller struct {
	group   *Group
	action  *action
	overlap matrix.Dense
	// ground is the character, +1 or −1, of the ground state under each operation.
	ground []float64
}

// Labeller takes the occupied orbitals of each spin channel, a single one for a closed
// shell. It returns false if they lack the symmetry of the nuclei.
func (g *Group) Labeller(basis gto.Basis, overlap matrix.Dense, occupied []matrix.Dense) (*Labeller, bool) {
	l := &Labeller{g, newAction(g.operations, basis), overlap, make([]float64, len(g.operations))}
	floats.AddConst(1, l.ground)
	for _, orbitals := range occupied {
		if orbitals.Rows == 0 {
			continue
		}
		turned := l.turner(orbitals)
		all := make([]matrix.Dense, len(l.ground))
		par.For(len(all), func(_, op int) { all[op] = turned(op) })
		for op := 1; op < len(all); op++ {
			u := all[op]
			if !(float64(u.Rows)-linalg.Dot(u.Data, u.Data) <= leak) {
				return nil, false
			}
			// A determinant turns into det U times itself. A closed shell has that factor twice.
			if len(occupied) > 1 {
				var d mat.Dense
				d.SetRawMatrix(blas64.General(u))
				l.ground[op] *= sign(mat.Det(&d) > 0)
			}
		}
	}
	return l, true
}

// turner returns a function that gives ⟨p|g|q⟩ among some orbitals. Several threads may call it.
func (l *Labeller) turner(orbitals matrix.Dense) func(g int) matrix.Dense {
	dual := linalg.Mul(linalg.N, linalg.N, orbitals, l.overlap)
	return func(g int) matrix.Dense {
		moved, u := matrix.New(orbitals.Rows, orbitals.Cols), matrix.New(orbitals.Rows, orbitals.Rows)
		l.action.apply(g, moved, orbitals)
		linalg.GemmSerial(linalg.N, linalg.T, 1, dual, moved, 0, u)
		return u
	}
}

// Ground returns the label of the ground state.
func (l *Labeller) Ground() Label { return l.group.label(l.ground) }

// Orbitals returns the label of each orbital.
func (l *Labeller) Orbitals(orbitals matrix.Dense) []Label {
	expectations, turned := matrix.New(orbitals.Rows, len(l.ground)), l.turner(orbitals)
	for g := range l.ground {
		u := turned(g)
		for p := range u.Rows {
			expectations.Set(p, g, u.At(p, p))
		}
	}
	labels := make([]Label, orbitals.Rows)
	for p := range labels {
		labels[p] = l.normalised(expectations.Row(p))
	}
	return labels
}

// Excitation is the part of a state in one spin channel, as a sum of products: each
// row of Holes times that row of Particles. The amplitudes are in the rows' lengths.
type Excitation struct{ Holes, Particles matrix.Dense }

// State returns the label of an excited state: that of the ground state times that of the excitation.
func (l *Labeller) State(channels []Excitation) Label {
	expectations := make([]float64, len(l.ground))
	for _, c := range channels {
		if c.Holes.Rows == 0 {
			continue
		}
		holes, particles := l.turner(c.Holes), l.turner(c.Particles)
		for g, chi := range l.ground {
			expectations[g] += chi * linalg.Dot(holes(g).Data, particles(g).Data)
		}
	}
	return l.normalised(expectations)
}

func (l *Labeller) normalised(expectations []float64) Label {
	floats.Scale(1/expectations[0], expectations)
	return l.group.label(expectations)
}
