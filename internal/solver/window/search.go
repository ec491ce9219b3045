package window

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/fault"
	"gridbse/internal/solver/lanczos"
	"gridbse/internal/solver/response"
	"gridbse/matrix"
)

const (
	// Roots are converged somewhat beyond the interval, as the steps of the search fall
	// with the gap that this opens. The guard zone is sized to hold about guardRoots.
	minGuard, maxGuard = 0.006, 0.08 // hartree
	guardRoots         = 32
	// floor is the least distance that the preconditioner assumes between a level and a root.
	floor = 0.01
	// A root's part in a random vector is a normal variable of variance about 1. The search
	// shows it to be below faint in each probe, which has a chance of (0.8·faint)^probes < 10⁻⁶.
	probes   = 3
	faint    = 0.01
	maxSteps = 40000
)

// searcher works with products alone.
type searcher struct {
	Options
	op     response.Operator
	model  *response.Model
	random *rand.Rand
	guard  float64
}

func newSearcher(ctx context.Context, op response.Operator, o Options, random *rand.Rand) (*searcher, error) {
	distances := slices.Clone(op.Diagonal())
	for i, element := range distances {
		distances[i] = o.distance(element)
	}
	slices.Sort(distances)
	inside, _ := slices.BinarySearch(distances, math.SmallestNonzeroFloat64)
	guard := min(max(distances[min(inside+guardRoots, op.Dim()-1)], minGuard), maxGuard)
	if inside > 2*maxRoots {
		return nil, o.tooMany("about ", inside)
	}
	model, err := response.NewModelBy(ctx, op, min(max(op.Dim()/8, 50), 3000)+2*inside, o.distance)
	return &searcher{o, op, model, random, guard}, err
}

func (s *searcher) zone() Interval { return s.widened(s.guard) }

func (s *searcher) start() matrix.Dense {
	reach := s.widened(s.guard + minGuard)
	return s.model.Between(reach.Low, reach.High, 8)
}

func (s *searcher) precondition(energies []float64, x, y matrix.Dense) {
	inverse := func(gap float64) float64 { return math.Copysign(1/max(math.Abs(gap), floor), gap) }
	s.model.Apply(x, func(k int, level float64) float64 { return inverse(level - energies[k]) })
	if y.Rows > 0 {
		s.model.Apply(y, func(k int, level float64) float64 { return inverse(level + energies[k]) })
	}
}

// suspect is a node at which a chain has come near to a root.
type suspect struct {
	chain  int
	filter lanczos.Filter
	goal   float64 // the residual that the filter reached
}

// review runs Lanczos chains from random vectors, clear of the roots that were found,
// until they rule out another root in the interval or come near to one.
func (s *searcher) review(ctx context.Context, found response.Roots, settled bool) (bool, matrix.Dense, error) {
	if !settled {
		return false, matrix.Dense{}, nil
	}
	starts := linalg.Random(s.random, probes, s.op.Dim())
	options := lanczos.Options{Memory: lanczosBytes(s.op.Dim(), s.Memory), Exclude: found.Minus}
	r, err := lanczos.New(ctx, s.op, starts, options)
	var first, done float64
	for err == nil && r.Steps < maxSteps {
		if err = r.Extend(ctx); err != nil {
			break
		}
		excess, suspects, err := s.inspect(ctx, r)
		if excess <= 1 || err != nil {
			return err == nil, matrix.Dense{}, err
		}
		if first = max(first, excess); s.Searching != nil {
			done = max(done, 1-math.Log(excess)/math.Log(first))
			s.Searching(done)
		}
		if len(suspects) > 0 {
			steps := r.Steps
			if r, err = lanczos.New(ctx, s.op, starts, options); err != nil {
				return false, matrix.Dense{}, err
			}
			vectors, err := s.retrace(ctx, r, steps, suspects)
			return false, vectors, err
		}
	}
	if err == nil {
		err = fault.Numerical("the check for missing roots in the window did not end in %d steps; try --frozen core, --tda or a larger --max-memory", maxSteps)
	}
	return false, matrix.Dense{}, err
}

// inspect returns the largest weight that the chains allow a root in the interval, in
// units of a faint one's: at most 1 leaves no room for a root. The Christoffel function
// bounds the weight at each energy. It is smooth but for peaks at the Gauss nodes,
// where it equals their weights.
func (s *searcher) inspect(ctx context.Context, r *lanczos.Recurrence) (excess float64, suspects []suspect, err error) {
	const samples = 32
	wanted := s.widened(min(5*s.Degeneracy, s.guard/4))
	wanted.Low = max(wanted.Low, min(minGuard, wanted.High/2))
	for c, chain := range r.Chains {
		relative := func(energy, weight float64) float64 {
			return chain.Mass * weight / (faint * faint * r.Node(energy) / energy)
		}
		for i := 0; i <= samples && !chain.Exact; i++ {
			energy := wanted.Low + (wanted.High-wanted.Low)*float64(i)/samples
			excess = max(excess, relative(energy, chain.Christoffel(complex(r.Node(energy), 0))))
		}
		nodes, weights, err := chain.Gauss(ctx)
		if err != nil {
			return 0, nil, err
		}
		for i, node := range nodes {
			energy := r.Energy(node)
			if s.widened(s.guard/2).distance(energy) > 0 || !(relative(energy, weights[i]) > 1) {
				continue
			}
			if s.widened(s.guard/4).distance(energy) == 0 {
				excess = max(excess, relative(energy, weights[i]))
			}
			filter, goal := lanczos.NewFilter(node), r.Node(energy+s.guard/8)-node
			for j := 0; j < len(chain.Alpha) && filter.Residual > goal; j++ {
				filter.Advance(chain.Alpha[j], chain.Beta[j])
			}
			if filter.Residual <= goal || chain.Exact {
				suspects = append(suspects, suspect{c, lanczos.NewFilter(node), goal})
			}
		}
	}
	return excess, suspects, nil
}

// retrace repeats the chains to sum up the suspects' x−y, and returns those and their x+y.
func (s *searcher) retrace(ctx context.Context, r *lanczos.Recurrence, steps int, suspects []suspect) (matrix.Dense, error) {
	minus := matrix.New(len(suspects), s.op.Dim())
	for j := range steps {
		var open []int
		for k, u := range suspects {
			if chain := r.Chains[u.chain]; u.filter.Residual > u.goal && !chain.Exact {
				linalg.Axpy(u.filter.Weight, chain.Vector(), minus.Row(k))
				open = append(open, k)
			}
		}
		if len(open) == 0 {
			break
		}
		if err := r.Step(ctx); err != nil {
			return matrix.Dense{}, err
		}
		for _, k := range open {
			chain := r.Chains[suspects[k].chain]
			suspects[k].filter.Advance(chain.Alpha[j], chain.Beta[j])
		}
	}
	if s.op.TDA() {
		return minus, nil
	}
	plus := matrix.New(minus.Rows, minus.Cols)
	err := s.op.Apply(ctx, minus, matrix.Dense{}, plus)
	return linalg.Stack(minus, plus), err
}
