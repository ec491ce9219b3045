package terms

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/matrix"
)

// Assemble returns the rows and columns of the given ascending pairs in A+B and, unless B = 0, in A−B.
func (o Operator) Assemble(ctx context.Context, pairs []int) (sum, diff matrix.Dense, err error) {
	if sum, err = o.assembleOwnOfA(ctx, pairs); err != nil {
		return sum, diff, err
	}
	if !o.NoB {
		diff = matrix.New(len(pairs), len(pairs))
		if err := addTo(ctx, o.ofB, 1, pairs, diff); err != nil {
			return sum, diff, err
		}
		sumAndDifference(sum, diff)
		linalg.Mirror(diff)
	}
	err = addTo(ctx, o.ofBoth, 2, pairs, sum)
	linalg.Mirror(sum)
	return sum, diff, err
}

// AssembleA returns the rows and columns of the given ascending pairs in A.
func (o Operator) AssembleA(ctx context.Context, pairs []int) (matrix.Dense, error) {
	a, err := o.assembleOwnOfA(ctx, pairs)
	if err == nil {
		err = addTo(ctx, o.ofBoth, 1, pairs, a)
	}
	linalg.Mirror(a)
	return a, err
}

func (o Operator) assembleOwnOfA(ctx context.Context, pairs []int) (matrix.Dense, error) {
	a := matrix.New(len(pairs), len(pairs))
	for r, pair := range pairs {
		a.Set(r, r, o.Gaps[pair])
	}
	return a, addTo(ctx, o.ofA, 1, pairs, a)
}

func addTo(ctx context.Context, list []weighted, alpha float64, pairs []int, out matrix.Dense) error {
	for _, t := range list {
		if err := t.AddTo(ctx, alpha*t.weight, pairs, out); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// Block returns the rows and columns of the given ascending pairs in one term, both triangles.
func Block(ctx context.Context, t Term, pairs []int) (matrix.Dense, error) {
	out := matrix.New(len(pairs), len(pairs))
	err := t.AddTo(ctx, 1, pairs, out)
	linalg.Mirror(out)
	return out, err
}
