// Package interchange writes results in the formats of other programs: Molden, Gaussian cube and QCSchema.
package interchange

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"gridbse/gto"
	"gridbse/pipeline"
)

// moldenCartesian lists the Cartesian components of each l in Molden's order.
var moldenCartesian = [gto.MaxL + 1]string{
	"1",
	"x y z",
	"xx yy zz xy xz yz",
	"xxx yyy zzz xyy xxy xxz xzz yzz yyz xyz",
	"xxxx yyyy zzzz xxxy xxxz yyyx yyyz zzzx zzzy xxyy xxzz yyzz xxyz yyxz zzxy",
}

// moldenComponents returns, for each component of a shell in Molden's order, its index in ours.
func moldenComponents(basis gto.Basis, l int) []int {
	if !basis.Cartesian && l >= 2 {
		order := []int{l} // m = 0, 1, −1, 2, −2 and so on
		for m := 1; m <= l; m++ {
			order = append(order, l+m, l-m)
		}
		return order
	}
	var order []int
	ours := basis.Angular(l)
	for name := range strings.FieldsSeq(moldenCartesian[l]) {
		powers := [3]int{strings.Count(name, "x"), strings.Count(name, "y"), strings.Count(name, "z")}
		order = append(order, slices.IndexFunc(ours, func(p []gto.Monomial) bool { return p[0].Powers == powers }))
	}
	return order
}

// WriteMolden writes the atoms, the basis and the Hartree-Fock orbitals. Molden's
// functions have norm 1, as ours do, so the coefficients are only reordered.
func WriteMolden(w io.Writer, r *pipeline.Result) error {
	mol, err := r.Geometry.Molecule()
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "[Molden Format]\n[Atoms] AU\n")
	for i, a := range mol.Atoms {
		fmt.Fprintf(out, "%-2v %4d %3d %20.12f %20.12f %20.12f\n", a.Element, i+1, int(a.Element), a.Position[0], a.Position[1], a.Position[2])
	}
	order := writeMoldenBasis(out, r.Basis.Set)
	fmt.Fprint(out, "[MO]\n")
	for i, energy := range r.HF.OrbitalEnergies {
		occupation := 0.0
		if i < r.HF.Occupied {
			occupation = 2
		}
		fmt.Fprintf(out, " Sym= A\n Ene= %.10f\n Spin= Alpha\n Occup= %.6f\n", energy, occupation)
		for position, function := range order {
			fmt.Fprintf(out, "%5d %22.14e\n", position+1, r.HF.Orbitals.At(i, function))
		}
	}
	return out.Flush()
}

// writeMoldenBasis writes a shell for each radial function, and returns our index of each function written.
func writeMoldenBasis(out io.Writer, basis gto.Basis) (order []int) {
	fmt.Fprint(out, "[GTO]\n")
	for i, shell := range basis.Shells {
		if i == 0 || basis.Shells[i-1].Atom != shell.Atom {
			fmt.Fprintf(out, "%d 0\n", shell.Atom+1)
		}
		components := moldenComponents(basis, shell.L)
		for _, weights := range shell.Weights() {
			writeMoldenShell(out, shell, weights)
			first := len(order)
			for _, component := range components {
				order = append(order, first+component)
			}
		}
		if i == len(basis.Shells)-1 || basis.Shells[i+1].Atom != shell.Atom {
			fmt.Fprintln(out)
		}
	}
	if !basis.Cartesian {
		fmt.Fprint(out, "[5D]\n[9G]\n") // [5D] stands for 5D and 7F
	}
	return order
}

// writeMoldenShell normalises the contraction, because some readers do not.
func writeMoldenShell(out io.Writer, shell gto.Shell, weights []float64) {
	var rows []string
	for p, exponent := range shell.Exponents {
		if weights[p] != 0 {
			primitive := gto.Shell{L: shell.L, Exponents: []float64{exponent}, Coefficients: [][]float64{{1}}}
			rows = append(rows, fmt.Sprintf("%22.14e %22.14e\n", exponent, weights[p]/primitive.Weights()[0][0]))
		}
	}
	fmt.Fprintf(out, " %c %3d 1.00\n%s", "spdfg"[shell.L], len(rows), strings.Join(rows, ""))
}
