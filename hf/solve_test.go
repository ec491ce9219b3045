package hf_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"gridbse/gto"
	"gridbse/hf"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/fixture"
	"gridbse/matrix"
)

func solve(t *testing.T, s *fixture.System, options hf.Options) *hf.Result {
	t.Helper()
	r, err := hf.Solve(t.Context(), s.Molecule, s.Basis, s.One, s.Vectors, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestOrbitalsAreOrthonormal(t *testing.T) {
	s := fixture.Reference(t, "hydroxide.aug-cc-pvdz", fixture.Default)
	c := s.HF(t).Orbitals
	metric := linalg.Sandwich(c, s.One.Overlap, c)
	for i := range c.Rows {
		metric.Row(i)[i]--
	}
	compare.Matrices(t, "CSCᵀ − 1", metric, matrix.New(c.Rows, c.Rows), 1e-11)
}

func TestGuessSolvesAClosedShellAtom(t *testing.T) {
	s := fixture.Reference(t, "neon.cc-pvdz", fixture.Default)
	var steps []hf.Step
	r := solve(t, s, hf.Options{Progress: func(step hf.Step) { steps = append(steps, step) }})
	if len(steps) != r.Iterations {
		t.Fatalf("steps %+v in %d iterations", steps, r.Iterations)
	}
	compare.Near(t, "first energy", steps[0].Energy, r.Energy, 1e-5)
}

func TestOrbitalsRepeat(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for _, s := range []*fixture.System{fixture.Reference(t, "water.cc-pvdz", fixture.Default), fixture.Named(t, "neon", "6-31g", fixture.Tight)} {
		runtime.GOMAXPROCS(3)
		want := solve(t, s, hf.Options{})
		if !reflect.DeepEqual(solve(t, s, hf.Options{}), want) {
			t.Error("a second run differs")
		}
		runtime.GOMAXPROCS(1)
		compare.Matrices(t, "orbitals on one thread", solve(t, s, hf.Options{}).Orbitals, want.Orbitals, 1e-7)
	}
}

func TestDependentFunctionsAreDropped(t *testing.T) {
	s := fixture.Named(t, "hydrogen", "6-31g", fixture.Default)
	twin := s.Basis.Shells[len(s.Basis.Shells)-1]
	twin.Exponents = floats.ScaleTo(slices.Clone(twin.Exponents), 1+1e-6, twin.Exponents)
	got := fixture.FromBasis(t, s.Molecule, gto.Basis{Shells: append(slices.Clone(s.Basis.Shells), twin)}, fixture.Default).HF(t)
	want := s.HF(t)
	if got.Dropped != len(twin.Coefficients) || !warns(got, "dependent") {
		t.Errorf("%d dropped, warnings %q", got.Dropped, got.Warnings)
	}
	compare.Near(t, "energy", got.Energy, want.Energy, 5e-6)
	compare.Lists(t, "orbital energies", got.OrbitalEnergies, want.OrbitalEnergies, 1e-4)
}

func TestNoVirtualOrbitals(t *testing.T) {
	r := fixture.Named(t, "helium", "sto-3g", fixture.Default).HF(t)
	compare.Near(t, "energy", r.Energy, -2.807784, 5e-6)
	compare.Lists(t, "orbital", r.Orbitals.Data, []float64{1}, 1e-6)
}

func TestFailures(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	cancelled, cancel := context.WithCancel(t.Context())
	defer cancel()
	for name, c := range map[string]struct {
		charge  int
		options hf.Options
		want    error
	}{
		"odd electrons":      {charge: 1, want: fault.ErrInput},
		"no electrons":       {charge: 10, want: fault.ErrInput},
		"too many electrons": {charge: -40, want: fault.ErrInput},
		"bad tolerance":      {options: hf.Options{Tolerance: math.NaN()}, want: fault.ErrInput},
		"unknown functional": {options: hf.Options{Functional: "pbeh:2"}, want: fault.ErrInput},
		"too few iterations": {options: hf.Options{MaxIterations: 1}, want: fault.ErrNumerical},
		"cancelled":          {options: hf.Options{Progress: func(hf.Step) { cancel() }}, want: context.Canceled},
	} {
		ctx, mol := t.Context(), s.Molecule
		if mol.Charge = c.charge; name == "cancelled" {
			ctx = cancelled
		}
		if r, err := hf.Solve(ctx, mol, s.Basis, s.One, s.Vectors, c.options); r != nil || !errors.Is(err, c.want) {
			t.Errorf("%s: error %v, want %v", name, err, c.want)
		}
	}
	broken := *s.Vectors
	broken.L = broken.L.Clone()
	broken.L.Set(0, 0, math.NaN())
	if _, err := hf.Solve(t.Context(), s.Molecule, s.Basis, s.One, &broken, hf.Options{}); !errors.Is(err, fault.ErrNumerical) {
		t.Errorf("a NaN in the vectors: error %v", err)
	}
}

func TestEstimateKnowsChannelsAndFunctionals(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	size := func(charge int, functional string) hf.Size {
		mol := s.Molecule
		mol.Charge, mol.Multiplicity = charge, 1+charge
		return hf.EstimateFor(mol, s.Basis, s.Vectors.Rank(), fixture.Default, hf.Options{Functional: functional})
	}
	closed := size(0, "")
	if want := hf.Estimate(s.Basis.Functions(), 5, s.Vectors.Rank()); closed != want {
		t.Errorf("a closed shell takes %+v, and by Estimate %+v", closed, want)
	}
	for _, larger := range []hf.Size{size(1, ""), size(0, "pbe0")} {
		if larger.PeakBytes <= closed.PeakBytes || larger.Flops <= closed.Flops {
			t.Errorf("%+v is not above %+v", larger, closed)
		}
	}
}
