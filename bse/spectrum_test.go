package bse

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/solver/absorption"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

const eV = 1 / units.EVPerHartree

// checkSpectrum compares curves and the polarisability with the sums over all dense states.
func checkSpectrum(t *testing.T, op *Operator, ranges ...SpectrumOptions) {
	t.Helper()
	var (
		lines []absorption.Line
		sum   float64
		alpha [3][3]float64
	)
	for _, s := range solveWith(t, op, Dense, op.pairs.Len()).States {
		lines, sum = append(lines, absorption.Line{Energy: s.Energy, Strength: s.Strength}), sum+s.Strength
		for i, d := range s.Dipole {
			floats.AddScaled(alpha[i][:], 2*d/s.Energy, s.Dipole[:])
		}
	}
	factored := *op
	factored.budget = 8 * int64(op.pairs.Len()*op.pairs.Len()) // too little to assemble, or to keep all vectors
	for k, o := range slices.Repeat(ranges, 2) {
		s, err := []*Operator{op, &factored}[k/len(ranges)].Spectrum(t.Context(), o)
		if err != nil {
			t.Fatal(err)
		}
		want := absorption.Profile{Width: s.Width, Lorentzian: o.Shape == Lorentzian}.Broaden(lines, s.Energies)
		floats.Scale(2*math.Pi*math.Pi/137.036, want)
		miss := floats.Distance(s.CrossSections, want, math.Inf(1)) / slices.Max(want)
		t.Logf("%d pairs, TDA %v, %s to %.0f eV: %d steps, error %.1e, estimated %.1e", op.pairs.Len(), op.opts.TDA, s.Shape, slices.Max(s.Energies)/eV, s.Steps, miss, s.Error)
		if !(miss < 0.005 && math.Abs(s.StrengthSum/sum-1) < 1e-8+op.tolerance.rounding) {
			t.Errorf("%+v: off by %.2g of the peak; strengths sum to %g, want %g", o, miss, s.StrengthSum, sum)
		}
	}
	got, size := must.Get(op.Polarizability(t.Context()))(t), max(alpha[0][0], alpha[1][1], alpha[2][2])
	for i := range got {
		compare.Lists(t, "the polarisability", got[i][:], alpha[i][:], 1e-6+size*op.tolerance.rounding)
	}
}

func TestSpectrumEqualsDense(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default))
	for _, opts := range []Options{{}, {Model: HFBSE}, {Model: HFBSE, Tolerance: inFloat64}, {Model: TDHF, TDA: true}} {
		checkSpectrum(t, mustNew(t, in, opts), SpectrumOptions{},
			SpectrumOptions{Low: 5 * eV, High: 40 * eV, Width: 1 * eV, Shape: Lorentzian},
			SpectrumOptions{Low: 530 * eV, High: 570 * eV})
	}
}

func TestSpectrumRefusals(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.cc-pvdz", fixture.Default))
	triplet := mustNew(t, in, Options{Model: HFBSE, Spin: Triplet})
	_, spectrumErr := triplet.Spectrum(t.Context(), SpectrumOptions{})
	_, alphaErr := triplet.Polarizability(t.Context())
	for _, err := range []error{spectrumErr, alphaErr} {
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), "triplet") {
			t.Errorf("error %v for triplets", err)
		}
	}
	for _, o := range []SpectrumOptions{
		{Low: 0.5, High: 0.4}, {Low: 0.5}, {Low: -1, High: 1}, {High: math.NaN()}, {High: math.Inf(1)},
		{Width: -1}, {Width: math.NaN()}, {Width: 1e-9}, {High: 1000}, {Shape: "voigt"},
	} {
		if err := o.Validate(Singlet); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%+v: error %v", o, err)
		}
	}
}

func TestBandsOnABlurredOrbitalGetAWarning(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.sto-3g", fixture.Default))
	in.GW = scissors(in, 0)
	in.GW.Sharp[0] = false // the core
	op := mustNew(t, in, Options{Model: GWBSE})
	if s, err := op.Spectrum(t.Context(), SpectrumOptions{Low: 5 * eV, High: 60 * eV}); err != nil || len(s.Warnings) > 0 {
		t.Fatalf("the valence spectrum has an error, %v, or a warning", err)
	}
	s, err := op.Spectrum(t.Context(), SpectrumOptions{Low: 400 * eV, High: 580 * eV})
	if err != nil || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "first orbital 1,") {
		t.Fatalf("the K edge has an error, %v, or not the warning", err)
	}
	edge := mustSolve(t, mustNew(t, in, Options{Model: GWBSE, Window: &Window{Low: 400 * eV, High: 580 * eV}}))
	if len(edge.Warnings) != 1 || !strings.HasSuffix(edge.Warnings[0], ": 1 (orbital 1), 2 (orbital 1)") {
		t.Errorf("the K edge's window has the warnings %q", edge.Warnings)
	}
}
