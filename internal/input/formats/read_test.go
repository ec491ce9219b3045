package formats_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gridbse/gto"
	"gridbse/internal/fault"
)

// The rows of a water molecule in which no two coordinates are alike, so that any mix-up of columns shows.
const rows = "O 0.1 0.2 0.3\nH 0.15 0.95 0.9\nH 0.05 -0.55 0.85\n"

var water = []gto.Atom{
	{Element: 8, Position: [3]float64{0.1, 0.2, 0.3}},
	{Element: 1, Position: [3]float64{0.15, 0.95, 0.9}},
	{Element: 1, Position: [3]float64{0.05, -0.55, 0.85}},
}

func read(text string, options gto.ReadOptions) (*gto.Geometry, error) {
	return gto.Read(strings.NewReader(text), "f", options)
}

func replace(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

// isWater compares with water's coordinates, taken to be in a unit that is this many bohr.
func isWater(atoms []gto.Atom, unit float64) bool {
	return slices.EqualFunc(atoms, water, func(a, b gto.Atom) bool {
		return a.Element == b.Element && slices.EqualFunc(a.Position[:], b.Position[:], func(x, y float64) bool { return math.Abs(x-y*unit) < 1e-12 })
	})
}

func checkWater(t *testing.T, forms map[string]string) {
	t.Helper()
	for name, text := range forms {
		g, err := read(text, gto.ReadOptions{})
		if err != nil || !isWater(g.Molecule.Atoms, 1/gto.AngstromPerBohr) || g.Molecule.Charge != 0 || len(g.Warnings) > 0 {
			t.Errorf("%s: got %+v, %v", name, g, err)
		}
	}
}

type textCase struct{ text, want string }

func checkRefusals(t *testing.T, cases []textCase) {
	t.Helper()
	for _, c := range cases {
		g, err := read(c.text, gto.ReadOptions{})
		if !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %+v, %v, want an error with %q", c.text, g, err, c.want)
		}
	}
}

func checkWarnings(t *testing.T, cases []textCase) {
	t.Helper()
	for _, c := range cases {
		g, err := read(c.text, gto.ReadOptions{})
		if err != nil || len(g.Warnings) != 1 || !strings.Contains(g.Warnings[0], c.want) {
			t.Errorf("%q: got %+v, %v, want a warning with %q", c.text, g, err, c.want)
		}
	}
}

// describe spells a molecule as "O @H H, charge 0, multiplicity 2", with @ for a ghost.
func describe(m gto.Molecule) string {
	var symbols []string
	for _, a := range m.Atoms {
		symbols = append(symbols, map[bool]string{true: "@"}[a.Ghost]+a.Element.String())
	}
	return fmt.Sprintf("%s, charge %d, multiplicity %d", strings.Join(symbols, " "), m.Charge, m.Unpaired()+1)
}

// doubts returns the warnings but for the note that every job file gets.
func doubts(g *gto.Geometry) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(g.Warnings), func(w string) bool { return strings.Contains(w, "only the molecule is read") }), "\n")
}

// moleculeCase is a file, the end of its description, and a part of its warnings: "" demands none.
type moleculeCase struct{ text, want, warning string }

func checkMolecules(t *testing.T, cases []moleculeCase) {
	t.Helper()
	for _, c := range cases {
		g, err := read(c.text, gto.ReadOptions{})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := doubts(g); !strings.HasSuffix(describe(g.Molecule), c.want) || !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%q: got %s and %q, want %s and %q", c.text, describe(g.Molecule), got, c.want, c.warning)
		}
	}
}

func fuzzRead(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		frames := 0
		for g, err := range gto.Frames(strings.NewReader(text), "f", gto.ReadOptions{}) {
			if err == nil && g.Molecule.Validate() != nil || err != nil && (!errors.Is(err, fault.ErrInput) || strings.Contains(err.Error(), "\n")) {
				t.Fatalf("neither a valid molecule nor one line of bad input: %+v, %q", g, err)
			}
			if frames++; frames > len(text)+1 {
				t.Fatal("more frames than bytes")
			}
		}
		if frames == 0 {
			t.Fatal("neither a frame nor an error")
		}
	})
}

func seeds(cases []moleculeCase) []string {
	var texts []string
	for _, c := range cases {
		texts = append(texts, c.text)
	}
	return texts
}
