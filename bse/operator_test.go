package bse

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"gridbse/gw"
	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/response"
	"gridbse/internal/testkit/fixture"
	"gridbse/internal/testkit/must"
	"gridbse/matrix"
)

// scissors returns made-up quasiparticle energies, all of them sharp.
func scissors(in Input, frozen int) *gw.Result {
	result := &gw.Result{}
	for p, energy := range in.HF.OrbitalEnergies[frozen:] {
		result.Energies = append(result.Energies, 0.9*energy+0.01*math.Sin(float64(p)))
		result.Sharp = append(result.Sharp, true)
	}
	return result
}

// textbook returns A+B and A−B element by element, from the equations in the package's documentation.
func textbook(t *testing.T, in Input, opts Options) (sum, diff matrix.Dense) {
	orbitals := in.HF.Orbitals.RowRange(opts.Frozen, in.HF.Orbitals.Rows)
	all, o := orbitals.Rows, in.HF.Occupied-opts.Frozen
	v, rank := all-o, in.Vectors.Rank()
	transformed, err := in.Vectors.Transform(t.Context(), orbitals, orbitals)
	if err != nil {
		t.Fatal(err)
	}
	l := mat.NewDense(rank, all*all, transformed.Data)
	energies := in.HF.OrbitalEnergies[opts.Frozen:]
	inside := energies
	if opts.Model == GWBSE {
		if energies = in.GW.Energies; opts.Screening == ScreeningQP {
			inside = energies
		}
	}
	screened := func(s float64) func(p, q, r, u int) float64 {
		dielectric := mat.NewDense(rank, rank, nil)
		for r := range rank {
			dielectric.Set(r, r, 1)
		}
		for k := range o * v {
			column := l.ColView(k/v*all + o + k%v)
			dielectric.RankOne(dielectric, s/(inside[o+k%v]-inside[k/v]), column, column)
		}
		var solved mat.Dense
		if err := solved.Solve(dielectric, l); err != nil {
			t.Fatal(err)
		}
		return func(p, q, r, u int) float64 { return mat.Dot(l.ColView(p*all+q), solved.ColView(r*all+u)) }
	}
	c := opts.coupling()
	bare, direct, exchange := screened(0), screened(c.direct), screened(c.exchange)
	sum, diff = matrix.New(o*v, o*v), matrix.New(o*v, o*v)
	for row := range o * v {
		for col := range o * v {
			i, a, j, b := row/v, o+row%v, col/v, o+col%v
			inA, inB := c.kappa*bare(i, a, j, b)-direct(i, j, a, b), c.kappa*bare(i, a, j, b)-exchange(i, b, j, a)
			if row == col {
				inA += energies[a] - energies[i]
			}
			if opts.TDA {
				inB = 0
			}
			sum.Set(row, col, inA+inB)
			diff.Set(row, col, inA-inB)
		}
	}
	return sum, diff
}

func checkMatrix(t *testing.T, what string, got, want matrix.Dense, tolerance float64) {
	t.Helper()
	if got.Rows != want.Rows || got.Cols != want.Cols {
		t.Fatalf("%s is %d × %d, want %d × %d", what, got.Rows, got.Cols, want.Rows, want.Cols)
	}
	for i := range got.Rows {
		for j, x := range got.Row(i) {
			if !(math.Abs(x-want.At(i, j)) <= tolerance) {
				t.Fatalf("%s: element %d, %d is %.12g, want %.12g", what, i, j, x, want.At(i, j))
			}
		}
	}
}

// newWithLayout is New with the layout forced.
func newWithLayout(t testing.TB, in Input, opts Options, form layout) *Operator {
	t.Helper()
	b, err := newBuilder(in, opts)
	if err != nil {
		t.Fatal(err)
	}
	op, err := b.build(t.Context(), func(pairs int) layout { form.terms = pairs; return form })
	if err != nil {
		t.Fatal(err)
	}
	return op
}

func TestEveryLayoutIsTheTextbookOperator(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.6-31g", fixture.Tight))
	for _, opts := range []Options{
		{}, {TDA: true}, {Model: TDHF, Spin: Triplet}, {Model: HFBSE, Frozen: 2},
		{Model: GWBSE, TDA: true}, {Model: GWBSE, Screening: ScreeningQP, Frozen: 1},
	} {
		in.GW = scissors(in, opts.Frozen)
		sum, diff := textbook(t, in, opts)
		for _, form := range []layout{{}, {compressDirect: true, storeExchange: !opts.TDA}} {
			checkOperator(t, problem{newWithLayout(t, in, opts, form)}, sum, diff)
		}
	}
}

func TestManyVectorsGoThroughTheFactoredExchangeInGroups(t *testing.T) {
	in := inputOf(t, fixture.Reference(t, "water.6-31g", fixture.Tight))
	sum, _ := textbook(t, in, Options{})
	p := problem{newWithLayout(t, in, Options{}, layout{})}
	x := linalg.Random(rand.New(rand.NewPCG(1, 1)), 5*exchangeRows/p.occupied+1, p.Dim())
	got := x.Clone()
	must.Succeed(t, p.Apply(t.Context(), x, got, matrix.Dense{}))
	checkMatrix(t, "(A+B)x", got, linalg.Mul(linalg.N, linalg.N, x, sum), 1e-5)
}

func checkOperator(t *testing.T, p problem, sum, diff matrix.Dense) {
	t.Helper()
	const tolerance = 1e-6
	n, random := p.Dim(), rand.New(rand.NewPCG(1, 1))
	x := matrix.New(3, n+2).View(0, 1, 3, n)
	for k := range x.Data {
		x.Data[k] = random.Float64() - 0.5
	}
	for _, rows := range [][2]int{{3, 3}, {3, 0}, {0, 3}} {
		gotSum, gotDiff := x.RowRange(0, rows[0]).Clone(), x.RowRange(0, rows[1]).Clone()
		if err := p.Apply(t.Context(), x, gotSum, gotDiff); err != nil {
			t.Fatal(err)
		}
		checkMatrix(t, "(A+B)x", gotSum, linalg.Mul(linalg.N, linalg.N, x.RowRange(0, rows[0]), sum), tolerance)
		checkMatrix(t, "(A−B)x", gotDiff, linalg.Mul(linalg.N, linalg.N, x.RowRange(0, rows[1]), diff), tolerance)
	}
	for _, count := range []int{n, 9} {
		pairs := random.Perm(n)[:count]
		slices.Sort(pairs)
		pick := matrix.New(count, n)
		for k, pair := range pairs {
			pick.Set(k, pair, 1)
		}
		gotSum, gotDiff, err := response.Submatrices(t.Context(), p, pairs)
		if err != nil {
			t.Fatal(err)
		}
		checkMatrix(t, "A+B", gotSum, linalg.Sandwich(pick, sum, pick), tolerance)
		if !p.TDA() {
			checkMatrix(t, "A−B", gotDiff, linalg.Sandwich(pick, diff, pick), tolerance)
		}
	}
	for k, got := range p.Diagonal() {
		if want := (sum.At(k, k) + diff.At(k, k)) / 2; !(math.Abs(got-want) < tolerance) {
			t.Fatalf("diagonal element %d is %g, want %g", k, got, want)
		}
	}
}

func TestDistantPairsAreDropped(t *testing.T) {
	in := inputOf(t, twoWaters(t))
	op := mustNew(t, in, Options{Model: HFBSE, TDA: true})
	if got, want := len(op.direct.pairs), 2*triangle(5); got != want {
		t.Errorf("%d pairs, want the %d within the molecules", got, want)
	}
	sum, diff := textbook(t, in, op.opts)
	checkOperator(t, problem{op}, sum, diff)
}

func TestLayoutFollowsTheBudget(t *testing.T) {
	large := Sizes{Functions: 778, Occupied: 129, Rank: 3500, Pairs: 100000}
	for _, c := range []struct {
		sizes  Sizes
		budget int64
		want   layout
	}{
		{Sizes{Functions: 246, Occupied: 47, Rank: 1100}, 2 << 30, layout{storeExchange: true}},
		{Sizes{Functions: 246, Occupied: 47, Rank: 1100}, 600 << 20, layout{}},
		{large, 16 << 30, layout{}},
		{large, 0, layout{}},
		{large, 5 << 30, layout{compressDirect: true}},
	} {
		costs, err := newCosts(c.sizes, Options{Model: HFBSE, MaxMemory: c.budget})
		if err != nil {
			t.Fatal(err)
		}
		got := costs.choose(costs.likelyPairs())
		if got.terms = 0; got != c.want {
			t.Errorf("%d functions in %d MiB: layout %+v, want %+v", c.sizes.Functions, c.budget>>20, got, c.want)
		}
	}
}

func TestEstimateIsABudgetThatNewAccepts(t *testing.T) {
	s := fixture.Reference(t, "water.cc-pvdz", fixture.Default)
	in, opts := inputOf(t, s), Options{Model: HFBSE, MaxMemory: 1000}
	if _, err := New(t.Context(), in, opts); !errors.Is(err, fault.ErrInput) {
		t.Errorf("1000 bytes: error %v", err)
	}
	least, err := Estimate(Sizes{Functions: s.Vectors.Functions, Occupied: in.HF.Occupied, Rank: s.Vectors.Rank()}, opts)
	if err != nil || least.PeakBytes <= opts.MaxMemory || least.Flops <= 0 {
		t.Fatalf("estimate %+v, error %v", least, err)
	}
	opts.MaxMemory = least.PeakBytes
	checkRun(t, mustSolve(t, mustNew(t, in, opts)), s.Reference.Runs[2], fixture.Default)
}
