package report

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"gridbse/gto"
	"gridbse/pipeline"
)

// view is the molecule as the page shows it: centred and turned, never mirrored, so
// that it is longest from left to right and thinnest in depth.
type view struct {
	geometry  pipeline.Geometry
	positions *mat.Dense // atoms × 3, in bohr
	axes      *mat.Dense // a column for each of the page's axes, in the geometry's coordinates
}

func newView(g pipeline.Geometry) view {
	n := len(g.Atoms)
	var centre [3]float64
	for _, a := range g.Atoms {
		floats.AddScaled(centre[:], 1/float64(n), a.Position[:])
	}
	v := view{g, mat.NewDense(n, 3, nil), mat.NewDense(3, 3, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1})}
	for i, a := range g.Atoms {
		floats.SubTo(v.positions.RawRowView(i), a.Position[:], centre[:])
	}
	var svd mat.SVD
	if svd.Factorize(v.positions, mat.SVDFullV) {
		svd.VTo(v.axes)
		v.axes.Scale(mat.Det(v.axes), v.axes)
		v.positions.Mul(v.positions, v.axes)
	}
	return v
}

func (v view) angstroms(atom int) (p [3]float64) {
	floats.ScaleTo(p[:], gto.AngstromPerBohr, v.positions.RawRowView(atom))
	return p
}

// xyz returns the atoms that are no ghosts as an XYZ file.
func (v view) xyz() string {
	var rows []string
	for i, a := range v.geometry.Atoms {
		if p := v.angstroms(i); !a.Ghost {
			rows = append(rows, fmt.Sprintf("%s %.4f %.4f %.4f\n", a.Element, p[0], p[1], p[2]))
		}
	}
	return fmt.Sprintf("%d\n\n%s", len(rows), strings.Join(rows, ""))
}

func (v view) ghosts() (places [][3]float64) {
	for i, a := range v.geometry.Atoms {
		if a.Ghost {
			places = append(places, v.angstroms(i))
		}
	}
	return places
}

// turned rewrites a polynomial in the page's axes. Like terms are not gathered.
func (v view) turned(polynomial []gto.Monomial) (terms []gto.Monomial) {
	for _, term := range polynomial {
		product := []gto.Monomial{{Coefficient: term.Coefficient}}
		for axis, power := range term.Powers {
			for range power {
				var next []gto.Monomial
				for _, m := range product {
					for k, c := range v.axes.RawRowView(axis) {
						raised := gto.Monomial{Coefficient: m.Coefficient * c, Powers: m.Powers}
						raised.Powers[k]++
						next = append(next, raised)
					}
				}
				product = next
			}
		}
		terms = append(terms, product...)
	}
	return terms
}
