package validate

import (
	"context"
	"math"
	"slices"

	"gridbse/basissets"
	"gridbse/bse"
	"gridbse/cholesky"
	"gridbse/grid"
	"gridbse/gw"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/input/molecules"
	"gridbse/internal/refdata"
	"gridbse/matrix"
)

// defaultM0 is the size of the reduced basis wherever the paper does not vary it.
const defaultM0 = 30

// groundState takes a built-in molecule through Hartree-Fock at the default accuracy.
func groundState(ctx context.Context, molecule, basis string, options basissets.Options) (in bse.Input, err error) {
	mol, err := molecules.Get(molecule)
	if err != nil {
		return in, err
	}
	set, err := basissets.Build(basis, mol, options)
	if err != nil {
		return in, err
	}
	g, err := grid.New(mol, set.Basis, grid.Options{})
	if err != nil {
		return in, err
	}
	one, err := g.OneElectron(ctx)
	if err != nil {
		return in, err
	}
	if in.Vectors, err = cholesky.Factor(ctx, g, cholesky.Options{}); err != nil {
		return in, err
	}
	in.Dipole = one.Dipole
	in.HF, err = hf.Solve(ctx, mol, set.Basis, one, in.Vectors, hf.Options{})
	return in, err
}

// paperState is groundState in the paper's basis.
func paperState(ctx context.Context, molecule string) (bse.Input, error) {
	return groundState(ctx, molecule, "cc-pvdz", basissets.Options{Cartesian: true, Uncontract: true})
}

// lowestRoots returns the operator of the paper's model and its lowest roots.
func lowestRoots(ctx context.Context, in bse.Input, options bse.Options) (*bse.Operator, []float64, error) {
	op, err := bse.New(ctx, in, options)
	if err != nil {
		return nil, nil, err
	}
	result, err := op.Solve(ctx)
	if err != nil {
		return nil, nil, err
	}
	var roots []float64
	for _, state := range result.States {
		roots = append(roots, state.Energy)
	}
	return op, roots, nil
}

// measurement is the paper's experiments on one molecule.
type measurement struct {
	refdata.Reduced
	occupied, functions int
	mu                  []float64 // the lowest roots with TDA
	integrals           []float64 // the singular values of the matrix of two-electron integrals
	truncations         []bse.Truncation
	study               *bse.Study
}

func measure(ctx context.Context, molecule string) (*measurement, error) {
	in, err := paperState(ctx, molecule)
	if err != nil {
		return nil, err
	}
	m := &measurement{occupied: in.HF.Occupied, functions: in.Vectors.Functions}
	m.Molecule, m.Size = molecule, 2*m.occupied*(in.HF.Orbitals.Rows-m.occupied)
	if m.integrals, err = singularValues(in.Vectors); err != nil {
		return nil, err
	}
	if _, m.mu, err = lowestRoots(ctx, in, bse.Options{States: defaultM0, TDA: true}); err != nil {
		return nil, err
	}
	op, omega, err := lowestRoots(ctx, in, bse.Options{States: defaultM0})
	if err != nil {
		return nil, err
	}
	m.Omega, m.TDAOmega1 = omega, m.mu[0]
	for _, eps := range []float64{0.4, 0.2, 0.1, 0.01} {
		m.truncations = append(m.truncations, bse.Truncation{Eps: eps, M0: defaultM0, WBar: bse.WBarTruncate})
	}
	for _, eps := range []float64{0.6, 0.1} {
		m.truncations = append(m.truncations, bse.Truncation{Eps: eps, M0: defaultM0, WBar: bse.WBarKeep})
	}
	rows := len(m.truncations)
	for _, m0 := range basisSizes() {
		m.truncations = append(m.truncations, bse.Truncation{Eps: basisSizeEps, M0: m0, WBar: bse.WBarTruncate})
	}
	if m.study, err = op.Study(ctx, m.truncations); err != nil {
		return nil, err
	}
	byM0 := map[int]float64{}
	for i, t := range m.truncations[rows:] {
		byM0[t.M0] = m.study.Trials[rows+i].Gamma[0]
	}
	for i, t := range m.truncations[:rows] {
		trial := m.study.Trials[i]
		row := refdata.ReducedRow{
			Eps: t.Eps, KeepWBar: t.WBar == bse.WBarKeep, Ranks: [3]int{trial.Ranks.V, trial.Ranks.WBar, trial.Ranks.WTilde},
			Lambda1: trial.Lambda[0], Gamma1: trial.Gamma[0], Spectral: trial.Distance,
		}
		if t.Eps == basisSizeEps {
			row.Gamma1ByM0 = byM0
		}
		m.Rows = append(m.Rows, row)
	}
	return m, nil
}

// singularValues returns those of the N² × N² matrix of integrals, in falling order.
func singularValues(vectors *cholesky.Vectors) ([]float64, error) {
	l, gram := vectors.L.Clone(), matrix.New(vectors.Rank(), vectors.Rank())
	for r := range l.Rows {
		for k, pair := range vectors.Pairs {
			if pair.Mu != pair.Nu { // it stands for νμ too
				l.Row(r)[k] *= math.Sqrt2
			}
		}
	}
	linalg.Syrk(linalg.N, 1, l, 0, gram)
	values, err := linalg.EigenValues(gram)
	slices.Reverse(values)
	return values, err
}

// ionisation returns the G0W0 ionisation energy of water in the basis of the GW100 data.
func ionisation(ctx context.Context) (float64, error) {
	in, err := groundState(ctx, "water", "def2-tzvpp", basissets.Options{})
	if err != nil {
		return 0, err
	}
	q, err := gw.Solve(ctx, in.HF, in.Vectors, gw.Options{})
	if err != nil {
		return 0, err
	}
	return -slices.Max(q.Energies[:in.HF.Occupied]), nil
}
