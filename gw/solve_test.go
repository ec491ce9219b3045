package gw

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gridbse/internal/fault"
	"gridbse/internal/physics/units"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
)

const meV = 1e-3 / units.EVPerHartree

func mustSolve(t *testing.T, s *fixture.System, options Options) *Result {
	t.Helper()
	r, err := Solve(t.Context(), s.HF(t), s.Vectors, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// compressed solves with the compressed screening even where the exact one is cheap.
func compressed(t *testing.T, s *fixture.System, options Options) *Result {
	t.Helper()
	j := newJob[float64](s.HF(t), s.Vectors.Store(), options)
	j.poles = min(j.poles, j.excitations-1)
	return must.Get(j.solve(t.Context()))(t)
}

// checkReference holds every orbital that has a clear root in the reference to the tolerance,
// and every one whose weight is scattered to a mark.
func checkReference(t *testing.T, s *fixture.System, got *Result, tolerance float64) {
	t.Helper()
	want, worst := s.Reference.GW, 0.0
	for p, energy := range want.Energies {
		miss := math.Abs(got.Energies[p] - energy)
		if want.Sharp[p] {
			worst = max(worst, miss)
		}
		if want.Sharp[p] && !(miss < tolerance && math.Abs(got.Weights[p]-want.Weights[p]) < 5e-3 && got.Sharp[p]) ||
			want.Weights[p] < 0.4 && got.Sharp[p] || !(got.Weights[p] > 0 && got.Weights[p] <= 1) {
			t.Errorf("%s, orbital %d: got %.6f (weight %.3f, sharp %v), want %.6f (%.3f, %v)", s.Reference.Name, p+1,
				got.Energies[p], got.Weights[p], got.Sharp[p], energy, want.Weights[p], want.Sharp[p])
		}
	}
	t.Logf("%s at %g: clear roots within %.3f meV", s.Reference.Name, s.Vectors.Tolerance, worst/meV)
}

func TestExactPolesMatchReferences(t *testing.T) {
	for _, name := range []string{"water.cc-pvdz", "helium.cc-pvdz", "neon.cc-pvdz", "formaldehyde.cc-pvdz.frozen"} {
		s := fixture.Reference(t, name, fixture.Default)
		got := mustSolve(t, s, Options{Frozen: s.Reference.Frozen})
		checkReference(t, s, got, 0.3*meV)
		if len(got.Warnings) > 0 {
			t.Errorf("%s: warnings %q", name, got.Warnings)
		}
	}
}

func TestScatteredOrbitalsGetTheHighestPeak(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	got := mustSolve(t, s, Options{})
	for p, want := range s.Reference.GW.Energies {
		if !(math.Abs(got.Energies[p]-want) < 3*meV) {
			t.Errorf("orbital %d: got %.6f, want %.6f", p+1, got.Energies[p], want)
		}
	}
}

func TestCompressedPolesMatchExactOnes(t *testing.T) {
	s := fixture.Reference(t, "ethylene.cc-pvdz", fixture.Fast)
	exact, got := mustSolve(t, s, Options{}), compressed(t, s, Options{})
	checkReference(t, s, got, 5*meV)
	for p, want := range exact.Energies {
		if miss := math.Abs(got.Energies[p] - want); got.Sharp[p] && miss > 1.5*meV || !(miss < 0.15) {
			t.Errorf("orbital %d: got %.6f, want %.6f", p+1, got.Energies[p], want)
		}
	}
}

// checkDegeneracy wants orbitals that are level in the reference to split no further
// than their Hartree-Fock energies do.
func checkDegeneracy(t *testing.T, s *fixture.System, got *Result) (pairs int) {
	t.Helper()
	exact, levels := s.Reference.HF.OrbitalEnergies[s.Reference.Frozen:], s.HF(t).OrbitalEnergies[s.Reference.Frozen:]
	for p := 1; p < len(exact); p++ {
		if exact[p]-exact[p-1] < 2e-6 {
			pairs++
			if split := got.Energies[p] - got.Energies[p-1]; !(math.Abs(split-(levels[p]-levels[p-1])) < 1e-12) {
				t.Errorf("%s at %g: orbitals %d and %d split by %.1e", s.Reference.Name, s.Vectors.Tolerance, p, p+1, split)
			}
		}
	}
	return pairs
}

func TestDegenerateOrbitalsStayDegenerate(t *testing.T) {
	for _, name := range []string{"dinitrogen.cc-pvdz", "methane.cc-pvdz"} {
		s := fixture.Reference(t, name, fixture.Fast)
		if checkDegeneracy(t, s, mustSolve(t, s, Options{}))+checkDegeneracy(t, s, compressed(t, s, Options{})) == 0 {
			t.Errorf("%s has no degenerate orbitals", name)
		}
	}
}

func TestAccidentallyLevelOrbitalsStayApart(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	ground := *s.HF(t)
	ground.OrbitalEnergies = slices.Clone(ground.OrbitalEnergies)
	ground.OrbitalEnergies[3] = ground.OrbitalEnergies[4]
	got, err := Solve(t.Context(), &ground, s.Vectors, Options{})
	if err != nil || math.Abs(got.Energies[4]-got.Energies[3]) < 1e-3 {
		t.Errorf("result %v, error %v", got, err)
	}
}

func TestSmallBudgetChangesNothing(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	var done []float64
	want := mustSolve(t, s, Options{})
	got := mustSolve(t, s, Options{MaxMemory: 1, Progress: func(d float64) { done = append(done, d) }})
	for p := range want.Energies {
		if !(math.Abs(got.Energies[p]-want.Energies[p]) < 1e-9) {
			t.Errorf("orbital %d: got %.12f, want %.12f", p+1, got.Energies[p], want.Energies[p])
		}
	}
	if !slices.IsSorted(done) || done[len(done)-1] != 1 {
		t.Errorf("progress %v", done)
	}
}

func TestNoVirtualOrbitalsMeansNoCorrection(t *testing.T) {
	s := fixture.Named(t, "helium", "sto-3g", fixture.Default)
	want := &Result{Energies: s.HF(t).OrbitalEnergies, Weights: []float64{1}, Sharp: []bool{true}}
	if got := mustSolve(t, s, Options{}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestFailures(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	for _, frozen := range []int{-1, 5, 99} {
		if _, err := Solve(t.Context(), s.HF(t), s.Vectors, Options{Frozen: frozen}); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%d frozen orbitals: error %v", frozen, err)
		}
	}
	gapless := *s.HF(t)
	gapless.OrbitalEnergies = make([]float64, gapless.Orbitals.Rows)
	if _, err := Solve(t.Context(), &gapless, s.Vectors, Options{}); !errors.Is(err, fault.ErrNumerical) {
		t.Errorf("no gap: error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Solve(ctx, s.HF(t), s.Vectors, Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: error %v", err)
	}
}

func TestDoubtfulGapIsWarnedOf(t *testing.T) {
	r := &Result{Energies: []float64{-0.2, -0.3, -0.25}, Weights: []float64{0.3, 0.9, 0.9}, Sharp: []bool{false, true, true}}
	if warnings := r.doubts(2, 0, ""); len(warnings) != 2 {
		t.Errorf("warnings %q, want one for the orbital and one for the gap", warnings)
	}
}

func TestEstimateGrowsAsTheFourthPower(t *testing.T) {
	small, large := Estimate(400, 80, 2000, Options{}), Estimate(800, 160, 4000, Options{})
	if work, memory := large.Flops/small.Flops, float64(large.PeakBytes)/float64(small.PeakBytes); work < 8 || work > 16.01 || memory < 4 || memory > 8.01 {
		t.Errorf("twice the size takes %.1f times the work and %.1f times the memory", work, memory)
	}
}
