// Package basissets puts a built-in basis set, or one from a file, on a molecule.
package basissets

import (
	"strconv"
	"strings"

	"embed"

	"gridbse/gto"
	"gridbse/internal/fault"
)

//go:embed data
var data embed.FS

// Options changes the form of a basis. The zero value keeps the set's own.
type Options struct {
	Cartesian, Spherical bool // at most one
	Uncontract           bool
}

// Result is a molecule's basis and where it came from.
type Result struct {
	Basis     gto.Basis
	Name      string   // as published, such as "cc-pVDZ" or "cc-pVDZ,O=aug-cc-pVDZ"
	Citations []string // papers to cite
	Files     []string // paths that were read
	Warnings  []string
}

// Build returns the basis that spec names for mol.
func Build(spec string, mol gto.Molecule, options Options) (*Result, error) {
	text, err := data.ReadFile("data/" + strings.NewReplacer("*", "_st", "(d)", "_st").Replace(strings.ToLower(spec)) + ".nw")
	if err != nil {
		return nil, fault.Input("unknown basis %q", spec)
	}
	by := map[gto.Element][]radial{}
	var open []radial
	var e gto.Element
	for _, line := range strings.Split(string(text), "\n")[3:] {
		f := strings.Fields(line)
		if len(f) > 0 && line[0] == ' ' {
			a, _ := strconv.ParseFloat(f[0], 64)
			for len(open) < len(f)-1 {
				open = append(open, radial{l: open[0].l})
			}
			for k := range open {
				c, _ := strconv.ParseFloat(f[k+1], 64)
				if c != 0 {
					open[k].exponents, open[k].coefficients = append(open[k].exponents, a), append(open[k].coefficients, c)
				}
			}
			continue
		}
		by[e], open = append(by[e], open...), nil
		if len(f) == 2 {
			e, _ = gto.ParseElement(f[0])
			for _, c := range f[1] {
				open = append(open, radial{l: strings.IndexRune("SPDFGH", c)})
			}
		}
	}
	r := &Result{Name: spec}
	r.Basis.Cartesian = options.Cartesian || !options.Spherical && strings.Contains(string(text), "CARTESIAN")
	for i, a := range mol.Atoms {
		radials := by[a.Element]
		if len(radials) == 0 {
			return nil, fault.Input("%s has no %s", spec, a.Element.Name())
		}
		if options.Uncontract {
			radials = uncontract(radials)
		}
		for _, s := range merge(radials) {
			s.Atom = i
			r.Basis.Shells = append(r.Basis.Shells, s)
		}
	}
	return r, nil
}
