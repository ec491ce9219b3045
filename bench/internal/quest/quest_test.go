package quest

import (
	"fmt"
	"strings"
	"testing"
)

var fileAxes = [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

// roots returns roots of the given labels at 1, 2, 3, ... eV.
func roots(labels string) (list []Root) {
	for i, label := range strings.Fields(labels) {
		list = append(list, Root{Energy: float64(i + 1), Strength: 0.25, Symmetry: strings.Trim(label, "?")})
	}
	return list
}

func outcome(pairs ...Pair) string {
	var words []string
	for _, p := range pairs {
		if p.LeftOut == "" {
			p.LeftOut = fmt.Sprint(p.Root.Energy, " eV f=", p.Root.Strength)
		}
		words = append(words, p.LeftOut)
	}
	return strings.Join(words, "; ")
}

func TestMatchesBySymmetryAndOrder(t *testing.T) {
	m := &Molecule{Multiplicity: Singlet, States: []State{
		{Symmetry: "Sigmag+", Emission: true}, {Symmetry: "Sigmag+", Double: true}, {Symmetry: "Piu", Unsafe: true},
		{Symmetry: "Sigmag+"}, {Symmetry: "Piu"}, {Symmetry: "Sigmau-"},
	}}
	for i := range m.States {
		m.States[i].Spin = Singlet
	}
	const unscored = "at an excited state's geometry; a genuine double excitation; the best estimate is unsafe; "
	for labels, want := range map[string]string{
		"Pi_u Pi_u Sigma_g+ Sigma_g+ Pi_u": "3 eV f=0.25; 5 eV f=0.5; " + TooFewRoots,
		"Sigma_g+ Sigma_u- ? Pi_u Pi_u":    "1 eV f=0.25; a root at or below it has no label; 2 eV f=0.25",
	} {
		if got := outcome(m.Match(Singlet, &Calculation{PointGroup: "Dinfh", Roots: roots(labels)})...); got != unscored+want {
			t.Errorf("%s: got %s", labels, got)
		}
	}
	if got := m.Listed(Singlet); got != 6 {
		t.Errorf("%d roots are listed, want 6", got)
	}
	if got := outcome(m.Lowest(Singlet, &Calculation{Roots: roots("A")})); got != "the best estimate is unsafe" {
		t.Errorf("the lowest state: %s", got)
	}
}

func TestPassesOverThePartnerOfADegenerateGroundState(t *testing.T) {
	m := &Molecule{Multiplicity: Doublet, States: []State{{Spin: Doublet, Symmetry: "Sigma+"}}}
	for ground, want := range map[string]float64{"": 2, "Sigma+": 1} {
		c := &Calculation{PointGroup: "Cinfv", GroundState: ground, Roots: roots("? ?")}
		if got := m.Lowest(Doublet, c).Root.Energy; got != want {
			t.Errorf("ground state %q: the root at %g eV, want %g", ground, got, want)
		}
	}
}

func TestFindsTheAxesWithoutEnergies(t *testing.T) {
	inYZ := [][3]float64{{0, -3, 0}, {0, 3, 0}, {0, 0, 1}}
	inXZ := [][3]float64{{-3, 0, 0}, {3, 0, 0}, {0, 0, 1}}
	turned := [3][3]float64{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}}
	for name, c := range map[string]struct {
		Calculation
		states []State
		want   string // gridbse's label for the first state, by each naming that is left
	}{
		"Mulliken's, though the file has the plane xz": {Calculation{PointGroup: "C2v", Axes: turned, Skeleton: inXZ}, []State{{Symmetry: "B1"}}, "B1"},
		"a ring across gridbse's plane":                {Calculation{PointGroup: "C2v", Axes: fileAxes, Skeleton: inXZ}, []State{{Symmetry: "B2", Type: "ppi"}}, "B1"},
		"no plane":                                     {Calculation{PointGroup: "C2v", Axes: turned, Skeleton: append(inXZ, inYZ...)}, []State{{Symmetry: "B1"}}, "B2"},
		"a radical's selection rule": {
			Calculation{PointGroup: "C2v", GroundState: "B2", Axes: fileAxes, Skeleton: inYZ}, []State{{Symmetry: "B1", Strength: 0.1}}, "B2",
		},
		"the long axis": {
			Calculation{PointGroup: "D2h", Axes: fileAxes, Skeleton: inYZ}, []State{{Symmetry: "B3u", Type: "ppi", Strength: 1}, {Symmetry: "B1g", Type: "ppi"}}, "B2u",
		},
		"the plane alone": {Calculation{PointGroup: "D2h", Axes: fileAxes, Skeleton: inYZ}, []State{{Symmetry: "B1g", Type: "ppi"}}, "B3g B3g"},
	} {
		var labels []string
		for _, n := range (&Molecule{States: c.states}).namings(&c.Calculation) {
			labels = append(labels, n.rename(c.PointGroup, c.states[0].Symmetry))
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestLeavesOutAGeometryThatLacksItsSymmetry(t *testing.T) {
	m := &Molecule{Multiplicity: Doublet, States: []State{{Spin: Doublet, Symmetry: "B1"}}}
	c := &Calculation{PointGroup: "Cs", Roots: roots("A'")}
	if got := outcome(m.Lowest(Doublet, c), m.Match(Doublet, c)[0]); strings.Count(got, "lacks the symmetry") != 2 {
		t.Errorf("got %s", got)
	}
}
