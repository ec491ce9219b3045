package store

import (
	"context"

	"gridbse/internal/arith/linalg"
	"gridbse/internal/arith/par"
	"gridbse/matrix"
)

// Transform returns the vectors in orbitals: row r, column p·right.Rows + q holds
// Σ left(p, μ)·Lᵣ(μν)·right(q, ν). The rows of left and right are orbitals; it is
// cheapest with the smaller set on the left.
func (v *Vectors) Transform(ctx context.Context, left, right matrix.Dense) (matrix.Dense, error) {
	out, columns := matrix.New(v.Rank(), left.Rows*right.Rows), matrix.New(right.Cols, right.Rows)
	linalg.Transpose(columns, right)
	err := v.HalfTransform(ctx, left, func(_, r int, _ []float64, half matrix.Dense) {
		linalg.GemmSerial(linalg.N, linalg.N, 1, half, columns, 0, matrix.Wrap(left.Rows, right.Rows, out.Row(r)))
	})
	if err != nil {
		return matrix.Dense{}, err
	}
	return out, nil
}

// HalfTransform calls visit with half = orbitals·Lᵣ, an orbitals.Rows × N matrix,
// for each vector r, which it is given too. The calls run in parallel; worker, a number below GOMAXPROCS,
// tells the threads apart, and the arrays are valid only during the call. Each worker gets
// the same vectors in every run, so sums kept for each worker repeat bit for bit.
func (v *Vectors) HalfTransform(ctx context.Context, orbitals matrix.Dense, visit func(worker, r int, vector []float64, half matrix.Dense)) error {
	layout, workers := v.layout(orbitals), min(par.Workers(), v.Rank())
	return par.ForContext(ctx, workers, func(_, worker int) {
		buffer, half := make([]float64, layout.size), matrix.New(orbitals.Rows, v.Functions)
		for r := worker * v.Rank() / workers; r < (worker+1)*v.Rank()/workers && ctx.Err() == nil; r++ {
			scatter(buffer, layout.places, v.l.Row(r))
			for _, s := range layout.strips {
				elements := matrix.Wrap(s.orbitals.Cols, s.width, buffer[s.offset:])
				linalg.GemmSerial(linalg.N, linalg.N, 1, s.orbitals, elements, 0, half.View(0, s.first, half.Rows, s.width))
			}
			visit(worker, r, v.l.Row(r), half)
		}
	})
}

// stripWidth is the number of columns in a strip. The product kernels read such a
// strip in place.
const stripWidth = 32

// strip is a range of columns of a vector's N × N matrix, without the rows that no pair fills.
type strip struct {
	first, width int
	offset       int          // of its elements in the buffer
	orbitals     matrix.Dense // their coefficients on the rows that are left
}

// layout tells how to spread a vector over strips.
type layout struct {
	strips []strip
	places [][2]uint32 // for each pair, where its element goes in either triangle
	size   int
}

func (v *Vectors) layout(orbitals matrix.Dense) layout {
	n := v.Functions
	count := (n + stripWidth - 1) / stripWidth
	// starts[k·n + μ] tells at first whether row μ of strip k is filled, and then where it starts.
	starts := make([]int, count*n)
	for _, p := range v.Pairs {
		starts[int(p.Nu)/stripWidth*n+int(p.Mu)], starts[int(p.Mu)/stripWidth*n+int(p.Nu)] = 1, 1
	}
	l := layout{places: make([][2]uint32, len(v.Pairs))}
	for k := range count {
		s := strip{first: k * stripWidth, width: min(stripWidth, n-k*stripWidth), offset: l.size}
		var rows []int
		s.orbitals, rows = restrict(orbitals, starts[k*n:(k+1)*n])
		for _, mu := range rows {
			starts[k*n+mu] = l.size
			l.size += s.width
		}
		l.strips = append(l.strips, s)
	}
	place := func(row, col int32) uint32 {
		return uint32(starts[int(col)/stripWidth*n+int(row)] + int(col)%stripWidth)
	}
	for i, p := range v.Pairs {
		l.places[i] = [2]uint32{place(p.Mu, p.Nu), place(p.Nu, p.Mu)}
	}
	return l
}

// restrict returns the columns of orbitals that are marked, and their indices.
// If nearly all are, it returns all, which saves a copy.
func restrict(orbitals matrix.Dense, marks []int) (matrix.Dense, []int) {
	var kept, all []int
	for mu, mark := range marks {
		if all = append(all, mu); mark != 0 {
			kept = append(kept, mu)
		}
	}
	if 10*len(kept) > 9*len(all) {
		return orbitals, all
	}
	return linalg.Columns(orbitals, kept), kept
}

func scatter(buffer []float64, places [][2]uint32, vector []float64) {
	for i, x := range vector[:len(places)] {
		buffer[places[i][0]], buffer[places[i][1]] = x, x
	}
}
