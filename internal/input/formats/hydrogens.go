package formats

import (
	"math"
	"slices"

	"gridbse/internal/input/elements"
)

const (
	// bondedStretch is the longest stretch that counts as a bond when bonds are found from distances.
	bondedStretch = 1.2
	// singleStretch lies between a single bond, at 1, and a double bond, at 0.88.
	singleStretch = 0.96
	// tripleStretch lies between a double bond and a triple bond, at 0.79.
	tripleStretch = 0.85
	// bentCosine is the cosine of 155°: a carbon with two neighbours and no hydrogen is straighter.
	bentCosine = -0.9
	// pyramidalAngles is the sum of three bond angles between a tetrahedral carbon's 328° and the 348° of C₆₀.
	pyramidalAngles = 342 * math.Pi / 180
)

// checkHydrogens looks for what PDB and MOL2 files often leave out: hydrogens, and the charge of an ion.
func (f *Frame) checkHydrogens(s structure) error {
	if !f.mayLackHydrogens {
		return nil
	}
	neighbours := s.neighbours()
	hasHydrogen := slices.ContainsFunc(s, func(a site) bool { return a.Element == 1 })
	lacking := slices.IndexFunc(s, func(a site) bool { return a.lacksHydrogen(neighbours[a.number], f.Charge.Known) })
	switch {
	case !hasHydrogen && lacking >= 0:
		a := s[lacking]
		return a.line.Errorf("the file has no hydrogens, and atom %d (%s) seems to lack some; add them, for example with obabel -h, or give XYZ if none is missing", a.number, a.symbol())
	case !hasHydrogen && len(s) > 0:
		f.warn(s[0].line, "the file has no hydrogens, and is computed as it stands; check that none is missing")
	case lacking >= 0:
		a := s[lacking]
		f.warn(a.line, "atom %d (%s) seems to lack a hydrogen; add any that are missing, or check the charge and the multiplicity", a.number, a.symbol())
	}
	if i := slices.IndexFunc(s, func(a site) bool { return a.looksCharged(neighbours) }); i >= 0 && !f.Charge.Known && f.Charge.Doubt == "" {
		f.Charge.Doubt = s[i].line.Sprintf("atom %d (%s) is bonded as in an ion, but the file gives no charge and the molecule is taken as neutral; give --charge", s[i].number, s[i].symbol())
	}
	return nil
}

// neighbours returns the atoms that are bonded to each, by its number.
func (s structure) neighbours() map[int][]site {
	const mostBonds = 12 // bounds the memory of a heap of atoms
	bonded := map[int][]site{}
	for i, a := range s {
		for _, b := range s[:i] {
			if stretch(a, b) < bondedStretch && max(len(bonded[a.number]), len(bonded[b.number])) < mostBonds {
				bonded[a.number], bonded[b.number] = append(bonded[a.number], b), append(bonded[b.number], a)
			}
		}
	}
	return bonded
}

// lacksHydrogen judges carbon by its shape, and nitrogen and oxygen by the length of a lone bond, unless a charge explains that.
func (a site) lacksHydrogen(neighbours []site, charged bool) bool {
	cosine := func(i, j int) float64 {
		return dot(direction(a.Position, neighbours[i].Position), direction(a.Position, neighbours[j].Position))
	}
	switch n := len(neighbours); {
	case a.Element == 7 || a.Element == 8:
		return n == 0 || !charged && n == 1 && neighbours[0].Element <= 8 && stretch(a, neighbours[0]) > singleStretch
	case a.Element != 6 || n > 3:
		return false
	case n == 3:
		return math.Acos(cosine(0, 1))+math.Acos(cosine(0, 2))+math.Acos(cosine(1, 2)) < pyramidalAngles
	case n == 2:
		return cosine(0, 1) > bentCosine
	}
	return len(neighbours) == 0 || stretch(a, neighbours[0]) > tripleStretch
}

// looksCharged recognises ammonium and oxonium, carboxylate, phosphate and sulfonate, and a lone atom that is no noble gas.
func (a site) looksCharged(neighbours map[int][]site) bool {
	bonds, bareOxygens := len(neighbours[a.number]), 0
	for _, b := range neighbours[a.number] {
		if b.Element == 8 && len(neighbours[b.number]) == 1 {
			bareOxygens++
		}
	}
	switch a.Element {
	case 6, 15:
		return bonds > 2 && bareOxygens > 1
	case 7:
		return bonds > 3
	case 8:
		return bonds > 2
	case 16:
		return bonds > 3 && bareOxygens > 2
	}
	return bonds == 0 && !elements.IsNobleGas(a.Element) || elements.IsTransitionMetal(a.Element)
}
