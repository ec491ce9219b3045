package symmetry

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// rotation is a 3 × 3 matrix, by rows. That of an operation is orthogonal, and may be improper.
type rotation [3]r3.Vec

var identity = rotation{{X: 1}, {Y: 1}, {Z: 1}}

// operation is a rotation about the centre, with the atom to which it takes each atom.
type operation struct {
	rotation
	image    []int
	improper bool
}

func (r rotation) apply(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(r[0], v), Y: r3.Dot(r[1], v), Z: r3.Dot(r[2], v)}
}

// undo applies the transpose.
func (r rotation) undo(v r3.Vec) r3.Vec {
	return r3.Add(r3.Scale(v.X, r[0]), r3.Add(r3.Scale(v.Y, r[1]), r3.Scale(v.Z, r[2])))
}

// plus returns r + factor·s.
func (r rotation) plus(factor float64, s rotation) rotation {
	for i := range r {
		r[i] = r3.Add(r[i], r3.Scale(factor, s[i]))
	}
	return r
}

// times returns the matrix that applies s and then r.
func (r rotation) times(s rotation) rotation {
	return rotation{s.undo(r[0]), s.undo(r[1]), s.undo(r[2])}
}

func (r rotation) trace() float64 { return r[0].X + r[1].Y + r[2].Z }

func (r rotation) distance(s rotation) float64 {
	d := r.plus(-1, s)
	return math.Sqrt(r3.Norm2(d[0]) + r3.Norm2(d[1]) + r3.Norm2(d[2]))
}

func (r rotation) dense() *mat.Dense {
	return mat.NewDense(3, 3, []float64{r[0].X, r[0].Y, r[0].Z, r[1].X, r[1].Y, r[1].Z, r[2].X, r[2].Y, r[2].Z})
}

// outer returns a·bᵀ.
func outer(a, b r3.Vec) rotation {
	return rotation{r3.Scale(a.X, b), r3.Scale(a.Y, b), r3.Scale(a.Z, b)}
}

func turn(axis r3.Vec, angle float64) rotation {
	back := r3.NewRotation(-angle, axis)
	return rotation{back.Rotate(identity[0]), back.Rotate(identity[1]), back.Rotate(identity[2])}
}

func mirror(normal r3.Vec) rotation { return identity.plus(-2, outer(normal, normal)) }

var inversion = rotation{}.plus(-1, identity)

// nearestOrthogonal solves the orthogonal Procrustes problem: of the proper or of the
// improper orthogonal matrices, it returns the one nearest to r.
func nearestOrthogonal(r rotation, improper bool) rotation {
	var svd mat.SVD
	if !svd.Factorize(r.dense(), mat.SVDFull) {
		return identity // which then fails to match the atoms
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	column := func(m *mat.Dense, j int) r3.Vec { return r3.Vec{X: m.At(0, j), Y: m.At(1, j), Z: m.At(2, j)} }
	u0, u1, v0, v1 := column(&u, 0), column(&u, 1), column(&v, 0), column(&v, 1)
	return between(v0, v1, u0, u1, improper)
}

// between returns the orthogonal matrix that takes the orthonormal a and b to c and d.
func between(a, b, c, d r3.Vec, improper bool) rotation {
	return outer(c, a).plus(1, outer(d, b)).plus(sign(!improper), outer(r3.Cross(c, d), r3.Cross(a, b)))
}

func sign(positive bool) float64 {
	if positive {
		return 1
	}
	return -1
}

// angle returns the angle, from 0 to π, of a rotation Cₙ or of an improper rotation Sₙ.
// A mirror has 0 and the inversion π.
func (o operation) angle() float64 {
	return math.Acos(min(max((o.trace()-sign(!o.improper))/2, -1), 1))
}

// axis returns the axis of a rotation, proper or not, or the normal of a mirror.
// The identity and the inversion have none.
func (o operation) axis() r3.Vec {
	// For a proper rotation R by θ about n, R + Rᵀ − 2·cos θ = 2·(1 − cos θ)·n·nᵀ.
	proper := rotation{}.plus(sign(!o.improper), o.rotation)
	var longest r3.Vec
	for i, e := range identity {
		if row := r3.Sub(r3.Add(proper[i], proper.apply(e)), r3.Scale(proper.trace()-1, e)); r3.Norm(row) > r3.Norm(longest) {
			longest = row
		}
	}
	return r3.Unit(longest)
}
