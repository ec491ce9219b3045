package gw

import (
	"context"
	"fmt"

	"gridbse/cholesky"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/internal/fault"
	"gridbse/internal/physics/fock"
	"gridbse/internal/physics/reference"
	"gridbse/internal/storage/store"
	"gridbse/matrix"
)

// Solve returns the quasiparticles of the orbitals that are not frozen. With F the Hartree-Fock
// operator and Σ the correlation part of the self-energy:
//
//   - G0W0 takes the root of largest weight of E = Fₚₚ + Σₚ(E), with F and Σ of the ground state.
//   - evGW iterates εₚ = Fₚₚ + Σₚₚ, with the new energies in Σ.
//   - qsGW diagonalises F + Σ, and rebuilds both from the new orbitals and energies.
//
// The last two take Σ static and regularised. The accuracy follows the tolerance of the vectors.
func Solve(ctx context.Context, ground *hf.Result, vectors *cholesky.Vectors, options Options) (*Result, error) {
	defer par.Hold()()
	if err := options.check(ground); err != nil {
		return nil, err
	}
	v := vectors.Store()
	if v.Place.Single {
		return newJob[float32](ground, v, options).solve(ctx)
	}
	return newJob[float64](ground, v, options).solve(ctx)
}

func (o Options) check(ground *hf.Result) error {
	name, most := o.Method.label(), ground.Occupied-1
	if ground.Beta != nil {
		most = min(most, ground.Beta.Occupied)
	}
	switch {
	case name == "":
		return fault.Input("unknown GW method %q; choose %s, %s or %s", o.Method, G0W0, EvGW, QSGW)
	case o.Frozen < 0 || o.Frozen > most:
		return fault.Input("%s: cannot freeze %d of %d occupied orbitals; freeze between 0 and %d", name, o.Frozen, ground.Occupied, most)
	case o.MaxIterations < 0:
		return fault.Input("%s: cannot run %d iterations; give a positive limit, or zero for %d", name, o.MaxIterations, defaultIterations)
	case ground.Core.Rows != ground.Orbitals.Cols && (o.Method.iterates() || ground.Functional != ""):
		return fault.Input("%s needs the one-electron Hamiltonian of the ground state; set Core, as hf.Solve does", name)
	}
	return nil
}

// job is one call of Solve. E is the precision of its large arrays and products.
type job[E linalg.Float] struct {
	plan
	ground  *hf.Result
	start   reference.Reference // with the frozen orbitals
	vectors *store.Vectors
}

func newJob[E linalg.Float](ground *hf.Result, vectors *store.Vectors, options Options) *job[E] {
	j := &job[E]{ground: ground, start: ground.Channels(), vectors: vectors}
	shape := Shape{Functions: vectors.Functions, Pairs: len(vectors.Pairs), Rank: vectors.Rank(), Single: vectors.Place.Single, OnDisk: vectors.OnDisk()}
	for _, c := range j.start {
		shape.Occupied = append(shape.Occupied, c.Occupied)
	}
	j.plan = newPlan(shape, ground.Orbitals.Rows, vectors.Place, options)
	return j
}

func (j *job[E]) solve(ctx context.Context) (*Result, error) {
	drive := j.oneShot
	if j.Method.iterates() {
		drive = j.iterate
	}
	channels, m, err := drive(ctx)
	if err != nil {
		return nil, err
	}
	result := channels[0]
	for _, beta := range channels[1:] {
		result.Beta, result.Warnings, beta.Warnings = beta, append(result.Warnings, beta.Warnings...), nil
	}
	if m.omitted > 3*j.aim(loosestTolerance).omitted {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"%s: %d poles do not fully describe the screening, so the energies may be off by several meV; try --frozen core", j.Method.label(), len(m.energies)))
	}
	j.report(1)
	return result, nil
}

func (j *job[E]) report(done float64) {
	if j.Progress != nil {
		j.Progress(done)
	}
}

// staticCost counts one Hartree-Fock Fock matrix.
func (p plan) staticCost() cost {
	c := fock.TwoElectronCost(fock.Shape{Functions: p.Functions, Occupied: p.Occupied, Rank: p.Rank}, 1)
	return cost{memory: c.Bytes, flops: c.Flops}
}

// static returns the static part of the quasiparticle Hamiltonian: for each channel the
// Hartree-Fock operator of the determinant r, over the orbitals of the start.
func (j *job[E]) static(ctx context.Context, r reference.Reference) ([]matrix.Dense, error) {
	occupied := make([]matrix.Dense, len(r))
	for s := range r {
		occupied[s] = r.Holes(s)
	}
	operator := fock.Operator{fock.OneElectron{Core: j.ground.Core}, &fock.TwoElectron{Vectors: j.vectors, Exchange: 1}}
	_, matrices, err := operator.Build(ctx, occupied)
	if err != nil {
		return nil, err
	}
	for s, c := range j.start {
		matrices[s] = linalg.Sandwich(c.Orbitals, matrices[s], c.Orbitals)
	}
	return matrices, nil
}

// staticEnergies returns the diagonal of the start's static part. Frozen orbitals keep their energies.
func (j *job[E]) staticEnergies(ctx context.Context) ([][]float64, error) {
	energies := j.start.Energies()
	if j.ground.Functional == "" {
		return energies, nil
	}
	matrices, err := j.static(ctx, j.start)
	for s, m := range matrices {
		energies[s] = diagonalOf(m)
		copy(energies[s], j.start[s].Energies[:j.Frozen])
	}
	return energies, err
}
