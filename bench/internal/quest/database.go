// Package quest reads a checkout of the QUEST database of excitation energies
// (github.com/pfloos/QUESTDB), and matches computed roots to its states.
package quest

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Molecule is one file of the database.
type Molecule struct {
	Name, Set            string
	Geometry             string // the path of the ground state's XYZ file; empty if there is none
	Charge, Multiplicity int
	States               []State // by rising best estimate
}

// Read returns the molecules of a set, which is a folder of data/json in any letter case.
func Read(checkout, set string) ([]Molecule, error) {
	set = strings.ToUpper(set)
	files, err := os.ReadDir(filepath.Join(checkout, "data", "json", set))
	if err != nil {
		return nil, fmt.Errorf("%w; name a checkout of pfloos/QUESTDB, and sets among main, bio, rad, chrom and tm", err)
	}
	geometries, err := geometryFiles(filepath.Join(checkout, "geometries", "xyz"))
	if err != nil {
		return nil, err
	}
	var molecules []Molecule
	for _, file := range files {
		name, ok := strings.CutSuffix(file.Name(), ".json")
		if !ok {
			continue
		}
		key := cmp.Or(geometryNames[name], strings.ToLower(name))
		m := Molecule{Name: name, Set: set, Geometry: cmp.Or(geometries[key], geometries[key+"_1"]), Multiplicity: 1}
		if err := errors.Join(m.readStates(filepath.Join(checkout, "data", "json", set, file.Name())), m.readCharge()); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		molecules = append(molecules, m)
	}
	return molecules, nil
}

// geometryNames holds the geometries that are not named as their molecule is. Where
// a molecule has several, the database gives that of the ground state the ending _1.
var geometryNames = map[string]string{
	"Aza-naphthalene":                   "azanaphthalene",
	"Carbon_dioxyde":                    "carbon_dioxide",
	"Dimethylaminobenzonitrile_twisted": "dimethylaminobenzonitrile_2",
	"Indacene_C2h":                      "indacene_1",
	"Indacene_D2h":                      "indacene_2",
	"Napthoquinone":                     "naphthoquinone",
	"Nitrodimethylaniline":              "nitrodimethylaniniline",
	"Pentalene_D2h":                     "pentalene_2",
	"Phenyl-pyrrole_twisted":            "phenyl-pyrrole_2",
}

// unstatedCharges holds the ions whose geometry files give no charge.
var unstatedCharges = map[string]int{"Phenolate": -1, "Pyridinium": 1}

// geometryFiles returns the paths of a folder's XYZ files, by their names in lower case.
func geometryFiles(dir string) (map[string]string, error) {
	files, err := os.ReadDir(dir)
	paths := map[string]string{}
	for _, file := range files {
		if name, ok := strings.CutSuffix(strings.ToLower(file.Name()), ".xyz"); ok {
			paths[name] = filepath.Join(dir, file.Name())
		}
	}
	return paths, err
}

var statedCharge = regexp.MustCompile(`Charge: *([+-]?\d+)`)

func (m *Molecule) readCharge() error {
	if m.Charge = unstatedCharges[m.Name]; m.Geometry == "" {
		return nil
	}
	text, err := os.ReadFile(m.Geometry)
	if match := statedCharge.FindSubmatch(text); match != nil {
		m.Charge, err = strconv.Atoi(string(match[1]))
	}
	return err
}

func (m *Molecule) readStates(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var entries []entry
	if err := json.Unmarshal(text, &entries); err != nil {
		return err
	}
	for _, e := range entries {
		s, err := e.state()
		if err != nil {
			return err
		}
		if m.States = append(m.States, s); s.Spin%2 == 0 {
			m.Multiplicity = Doublet
		}
	}
	slices.SortStableFunc(m.States, func(a, b State) int { return cmp.Compare(a.Best, b.Best) })
	return nil
}

// Spins returns the multiplicities that the molecule has states of, in rising order.
func (m *Molecule) Spins() (spins []int) {
	for _, s := range m.States {
		spins = append(spins, s.Spin)
	}
	slices.Sort(spins)
	return slices.Compact(spins)
}
