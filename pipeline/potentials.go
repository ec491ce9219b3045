package pipeline

import (
	"slices"

	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/internal/physics/ecp"
)

// placePotentials puts each element's potential on its atoms.
func placePotentials(mol gto.Molecule, potentials []Potential) ([]gto.Potential, error) {
	byElement := map[gto.Element]gto.Potential{}
	for i, p := range potentials {
		element, ok := gto.ParseElement(p.Element)
		if !ok {
			return nil, fault.Input("potential %d of the settings is for the unknown element %q; give --basis to replace it", i+1, p.Element)
		}
		own := gto.Potential{Electrons: p.Electrons, Local: convertTerms[gto.PotentialTerm](p.Local)}
		for _, terms := range p.Projected {
			own.Projected = append(own.Projected, convertTerms[gto.PotentialTerm](terms))
		}
		if err := ecp.Check(own, element); err != nil {
			return nil, fault.Input("in the settings, the core potential of %s has %w; give --basis to replace it", element.Name(), err)
		}
		byElement[element] = own
	}
	var placed []gto.Potential
	for i, atom := range mol.Atoms {
		if p, ok := byElement[atom.Element]; ok && !atom.Ghost {
			p.Atom = i
			placed = append(placed, p)
		}
	}
	return placed, nil
}

// elementPotentials lists the first potential of each element.
func elementPotentials(mol gto.Molecule, basis gto.Basis) []Potential {
	var potentials []Potential
	for _, p := range basis.Potentials {
		symbol := mol.Atoms[p.Atom].Element.String()
		if slices.ContainsFunc(potentials, func(seen Potential) bool { return seen.Element == symbol }) {
			continue
		}
		own := Potential{Element: symbol, Electrons: p.Electrons, Local: convertTerms[PotentialTerm](p.Local)}
		for _, terms := range p.Projected {
			own.Projected = append(own.Projected, convertTerms[PotentialTerm](terms))
		}
		potentials = append(potentials, own)
	}
	return potentials
}

func convertTerms[To, From PotentialTerm | gto.PotentialTerm](terms []From) []To {
	var converted []To
	for _, t := range terms {
		converted = append(converted, To(t))
	}
	return converted
}
