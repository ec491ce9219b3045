// Package refdata embeds the reference results that README.md in this folder describes.
// Energies are in hartree.
package refdata

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"strings"
)

//go:embed reference/*.json
var files embed.FS

// Case is one molecule in one basis.
type Case struct {
	Name         string `json:"-"`        // such as "water.cc-pvdz.cartesian"
	Molecule     string `json:"molecule"` // such as "water", a name in package molecules
	Basis        string `json:"basis"`
	Cartesian    bool   `json:"cartesian"`
	Uncontracted bool   `json:"uncontracted"`
	Charge       int    `json:"charge"`
	Frozen       int    `json:"frozen_orbitals"`
	Functions    int    `json:"functions"`
	Occupied     int    `json:"occupied"` // frozen orbitals included
	HF           HF     `json:"hf"`
	GW           *GW    `json:"gw"` // nil for the largest molecules
	Runs         []Run  `json:"runs"`
}

// HF is the Hartree-Fock ground state.
type HF struct {
	Energy           float64    `json:"energy"`
	NuclearRepulsion float64    `json:"nuclear_repulsion"`
	Dipole           [3]float64 `json:"dipole"`
	OrbitalEnergies  []float64  `json:"orbital_energies"`
}

// GW has one entry for each orbital that is not frozen.
type GW struct {
	Energies []float64 `json:"energies"`
	Weights  []float64 `json:"weights"`
	Sharp    []bool    `json:"sharp"`
}

// Run is the twelve lowest roots of one model.
type Run struct {
	Model     string    `json:"model"`
	Spin      string    `json:"spin"` // empty for spin-free
	TDA       bool      `json:"tda"`
	Screening string    `json:"screening"`
	Unstable  bool      `json:"unstable"` // if so, there are no roots
	Energies  []float64 `json:"energies"`
	Strengths []float64 `json:"oscillator_strengths"`
}

// Names returns the names of all cases, sorted.
func Names() []string {
	paths, err := fs.Glob(files, "reference/*.*.json")
	if err != nil {
		panic(err) // only a malformed pattern fails
	}
	for i, p := range paths {
		paths[i] = strings.TrimSuffix(path.Base(p), ".json")
	}
	return paths
}

// Load returns the case of that name.
func Load(name string) (Case, error) {
	c, err := decode[Case](name)
	c.Name, c.Molecule = name, strings.TrimSuffix(c.Molecule, ".xyz")
	return c, err
}

func decode[T any](name string) (T, error) {
	var value T
	data, err := files.ReadFile("reference/" + name + ".json")
	if err == nil {
		err = json.Unmarshal(data, &value)
	}
	if err != nil {
		return value, fmt.Errorf("reference %q: %w", name, err)
	}
	return value, nil
}
