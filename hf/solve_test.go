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
	"gridbse/internal/testkit/fixture"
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
	if worst := floats.Norm(metric.Data, math.Inf(1)); !(worst < 1e-11) {
		t.Errorf("CSCᵀ differs from the identity by %.1e", worst)
	}
}

func TestGuessSolvesAClosedShellAtom(t *testing.T) {
	s := fixture.Reference(t, "neon.cc-pvdz", fixture.Default)
	var steps []hf.Step
	r := solve(t, s, hf.Options{Progress: func(step hf.Step) { steps = append(steps, step) }})
	if len(steps) != r.Iterations || !(math.Abs(steps[0].Energy-r.Energy) < 1e-5) {
		t.Errorf("steps %+v lead to %.8f in %d iterations", steps, r.Energy, r.Iterations)
	}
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
		if !floats.EqualApprox(solve(t, s, hf.Options{}).Orbitals.Data, want.Orbitals.Data, 1e-7) {
			t.Error("the orbitals depend on the number of threads")
		}
	}
}

func TestDependentFunctionsAreDropped(t *testing.T) {
	s := fixture.Named(t, "hydrogen", "6-31g", fixture.Default)
	twin := s.Basis.Shells[len(s.Basis.Shells)-1]
	twin.Exponents = floats.ScaleTo(slices.Clone(twin.Exponents), 1+1e-6, twin.Exponents)
	got := fixture.FromBasis(t, s.Molecule, gto.Basis{Shells: append(slices.Clone(s.Basis.Shells), twin)}, fixture.Default).HF(t)
	want := s.HF(t)
	if got.Dropped != len(twin.Coefficients) || !warns(got, "dependent") || !(math.Abs(got.Energy-want.Energy) < 5e-6) ||
		!floats.EqualApprox(got.OrbitalEnergies, want.OrbitalEnergies, 1e-4) {
		t.Errorf("got %+v, want the energies of %+v", got, want)
	}
}

func TestNoVirtualOrbitals(t *testing.T) {
	if r := fixture.Named(t, "helium", "sto-3g", fixture.Default).HF(t); r.Orbitals.Rows != 1 || !(math.Abs(r.Energy+2.807784) < 5e-6) {
		t.Errorf("got %+v", r)
	}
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
