package grid

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gridbse/gto"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/testkit/must"
	"gridbse/internal/testkit/oracle"
	"gridbse/matrix"
)

// fallsSteadily fails unless each error is below a third of the last, and the last is below a bound.
func fallsSteadily(t *testing.T, errs []float64, bound float64) {
	t.Helper()
	for i := 1; i < len(errs); i++ {
		if !(errs[i] < errs[i-1]/3) {
			t.Errorf("the errors %.1e do not fall steadily", errs)
		}
	}
	if last := errs[len(errs)-1]; !(last < bound) {
		t.Errorf("the last error is %.1e, not below %g", last, bound)
	}
}

func TestErrorFallsAsTheGridIsRefined(t *testing.T) {
	mol, basis := named(t, "water", "sto-3g")
	exact, exactTwo := oracle.OneElectron(mol, basis), oracle.TwoElectron(mol, basis)
	enough := must.Get(New(mol, basis, Options{Tolerance: 1e-9}))(t).Points()
	var errs []float64
	for _, share := range []float64{0.15, 0.25, 0.35, 0.5, 0.75} {
		points := int(share * float64(slices.Max(enough[:])))
		g := must.Get(New(mol, basis, Options{Tolerance: 1e-9, Points: points}))(t)
		if got := g.Points(); slices.Max(got[:]) != points || len(g.Warnings()) != 1 {
			t.Errorf("asked for %d points: got %v and the warnings %q", points, got, g.Warnings())
		}
		one := must.Get(g.OneElectron(t.Context()))(t)
		errs = append(errs, worstDifference(t, one.Nuclear, exact.Nuclear)+worstDifference(t, one.Kinetic, exact.Kinetic)+twoElectronError(t, g, exactTwo))
	}
	fallsSteadily(t, errs, 1e-7)
}

func TestErrorFallsAsTheKernelIsRefined(t *testing.T) {
	mol, basis := named(t, "water", "sto-3g")
	exact := oracle.OneElectron(mol, basis).Nuclear
	var errs []float64
	rank := 0
	for _, step := range []float64{0.8, 0.5, 0.35, 0.27, 0.2} {
		g := must.Get(newGrid(mol, basis, Options{Tolerance: 1e-9}, func(p *precision) { p.step = step }))(t)
		if g.KernelRank() <= rank {
			t.Errorf("step %g gives the rank %d, after %d", step, g.KernelRank(), rank)
		}
		rank, errs = g.KernelRank(), append(errs, worstDifference(t, must.Get(g.OneElectron(t.Context()))(t).Nuclear, exact))
	}
	fallsSteadily(t, errs, 1e-10)
}

func TestBlocksEqualThoseOfTheWhole(t *testing.T) {
	mol, basis := named(t, "water", "cc-pvdz")
	g := must.Get(New(mol, basis, Options{}))(t)
	rng, n := rand.New(rand.NewPCG(3, 4)), len(g.Pairs())
	whole := matrix.New(n, n)
	must.Succeed(t, g.TwoElectron(t.Context(), g.everyPair(), nil, whole))
	for _, size := range [][2]int{{1, 1}, {0, 3}, {3, 0}, {7, 130}, {130, 7}} {
		left, right, block := rng.Perm(n)[:size[0]], rng.Perm(n)[:size[1]], matrix.New(size[0], size[1])
		must.Succeed(t, g.TwoElectron(t.Context(), left, right, block))
		for i, p := range left {
			for j, q := range right {
				if !(math.Abs(block.At(i, j)-whole.At(p, q)) < 1e-8) {
					t.Fatalf("(%d|%d) is %v in a block and %v in the whole", p, q, block.At(i, j), whole.At(p, q))
				}
			}
		}
	}
}

func TestSampledFunctionsGiveTheOverlap(t *testing.T) {
	mol, basis := everyShell(false)
	basis.Shells = []gto.Shell{basis.Shells[1], basis.Shells[3], basis.Shells[4]}
	const spacing = 0.3
	var axes [3][]float64
	for axis := range axes {
		for i := -24; i < 24+axis; i++ {
			axes[axis] = append(axes[axis], mol.Atoms[0].Position[axis]+spacing*float64(i))
		}
	}
	n := basis.Functions()
	orbitals, overlap := matrix.New(n, n), matrix.New(n, n)
	for i := range n {
		orbitals.Set(i, i, 1)
	}
	values := Sample(mol, basis, orbitals, axes)
	linalg.Gemm(linalg.N, linalg.T, spacing*spacing*spacing, values, values, 0, overlap)
	if got := worstDifference(t, overlap, oracle.OneElectron(mol, basis).Overlap); !(got < 1e-8) {
		t.Errorf("the overlap on the mesh is off by %.1e", got)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for name, spoil := range map[string]func(*gto.Basis, *Options){
		"negative points": func(_ *gto.Basis, o *Options) { o.Points = -1 },
		"too coarse":      func(_ *gto.Basis, o *Options) { o.Points = 16 },
		"too fine":        func(_ *gto.Basis, o *Options) { o.Points = math.MaxInt },
		"tolerance":       func(_ *gto.Basis, o *Options) { o.Tolerance = math.NaN() },
		"no shells":       func(b *gto.Basis, _ *Options) { b.Shells = nil },
		"exponent":        func(b *gto.Basis, _ *Options) { b.Shells[1].Exponents[0] = 1e12 },
		"h shell":         func(b *gto.Basis, _ *Options) { b.Shells[1].L = 5 },
		"no such atom":    func(b *gto.Basis, _ *Options) { b.Shells[4].Atom = 3 },
	} {
		mol, basis := everyShell(false)
		var options Options
		spoil(&basis, &options)
		if _, err := New(mol, basis, options); !errors.Is(err, fault.ErrInput) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCancellationIsAnError(t *testing.T) {
	mol, basis := named(t, "water", "sto-3g")
	g := must.Get(New(mol, basis, Options{}))(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, one := g.OneElectron(ctx)
	_, diagonal := g.Diagonal(ctx)
	for _, err := range []error{one, diagonal, g.TwoElectron(ctx, []int{0}, []int{0}, matrix.New(1, 1))} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
