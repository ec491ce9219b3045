package bse

import (
	"slices"

	"gridbse/cholesky"
	"gridbse/gto"
	"gridbse/gw"
	"gridbse/hf"
	"gridbse/internal/fault"
	"gridbse/internal/physics/reference"
	"gridbse/matrix"
)

// Input is what the earlier stages hand over. New leaves it untouched, and the
// Operator keeps no reference to the vectors.
type Input struct {
	HF      *hf.Result
	Vectors *cholesky.Vectors
	Dipole  [3]matrix.Dense // ⟨μ|r|ν⟩ over the basis functions
	GW      *gw.Result      // for GWBSE, with the same frozen orbitals; else unused

	// The correlation kernel needs Molecule and Basis. An open shell needs all three.
	Molecule gto.Molecule
	Basis    gto.Basis
	Overlap  matrix.Dense // ⟨μ|ν⟩
}

// shape returns the sizes of the problem, after checking that the input holds what the options need.
func (in Input) shape(opts Options) (shape, error) {
	molecule := in.Molecule // a pointer into in would keep the vectors alive
	s := shape{functions: in.Vectors.Functions, functionPairs: len(in.Vectors.Pairs), rank: in.Vectors.Rank(), molecule: &molecule}
	channels := in.HF.Channels()
	for _, c := range channels {
		s.occupied = append(s.occupied, c.Occupied)
	}
	s.orbitals = in.HF.Orbitals.Rows
	described := len(in.Molecule.Atoms) > 0 && in.Basis.Functions() == s.functions
	switch {
	case opts.Correlation == LDACorrelation && !described:
		return s, fault.Input("the correlation kernel needs the molecule and its basis; set Input.Molecule and Input.Basis")
	case len(channels) > 1 && (!described || in.Overlap.Rows != s.functions):
		return s, fault.Input("an open shell needs the molecule, its basis and their overlap; set Input.Molecule, Input.Basis and Input.Overlap")
	}
	return s, nil
}

// selfConsistent reports whether the quasiparticle energies were iterated.
func (in Input) selfConsistent() bool {
	return in.GW != nil && (in.GW.Method == gw.EvGW || in.GW.Method == gw.QSGW)
}

// orbitals is the determinant that the excitations start from.
type orbitals struct {
	full          reference.Reference // with the frozen orbitals
	gaps          []float64           // Δε
	screeningGaps []float64           // those inside W
	blurred       [][]bool            // by channel and active orbital: no clear quasiparticle root; nil without GWBSE
}

// orbitals returns those of the start, or of qsGW, with the energies that the model takes.
func (in Input) orbitals(opts Options) (orbitals, error) {
	o := orbitals{full: slices.Clone(reference.Reference(in.HF.Channels()))}
	active := o.full.Active(opts.Frozen)
	o.gaps = active.Pairs().Gaps(active.Energies())
	o.screeningGaps = o.gaps
	if opts.Model == GWBSE {
		var energies [][]float64
		for s, q := 0, in.GW; s < len(active); s, q = s+1, q.Beta {
			if count := len(active[s].Energies); q == nil || len(q.Energies) != count {
				return o, fault.Input("gw-bse needs a quasiparticle energy for each of the %d orbitals that are not frozen; run G0W0 with the same frozen orbitals first", count)
			}
			if in.GW.Method == gw.QSGW {
				if q.Orbitals.Rows != o.full[s].Orbitals.Rows {
					return o, fault.Input("gw-bse after qsGW needs its orbitals; pass the whole result of package gw")
				}
				o.full[s].Orbitals = q.Orbitals
			}
			blurred := make([]bool, len(q.Energies))
			for p, sharp := range q.Sharp {
				blurred[p] = !sharp
			}
			energies, o.blurred = append(energies, q.Energies), append(o.blurred, blurred)
		}
		if o.gaps = active.Pairs().Gaps(energies); opts.Screening == ScreeningQP {
			o.screeningGaps = o.gaps
		}
	}
	if err := fault.Finite("BSE", o.gaps, o.screeningGaps); err != nil {
		return o, err
	}
	if gap := slices.Min(o.screeningGaps); gap <= 0 {
		return o, fault.Numerical("the reference is unstable: the gap between its occupied and virtual orbitals is %.2g hartree; %s", gap, otherGroundState(len(o.full)))
	}
	return o, nil
}

// otherGroundState is the advice for a reference of so many channels that is not the lowest state.
func otherGroundState(channels int) string {
	if channels > 1 {
		return "check the charge, the multiplicity and the geometry, as another state may lie lower"
	}
	return "check the charge and the geometry, as the ground state may not be a closed shell"
}
