// Package molecules holds the built-in geometries.
package molecules

import (
	"bytes"
	"embed"
	"io/fs"
	"strings"

	"gridbse/gto"
	"gridbse/internal/fault"
)

//go:embed *.xyz
var files embed.FS

// Names lists the built-in molecules in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(files, "*.xyz") // fails only for a malformed pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".xyz")
	}
	return names
}

// XYZ returns the file of a built-in molecule, named in any letter case.
func XYZ(name string) ([]byte, bool) {
	data, err := files.ReadFile(strings.ToLower(name) + ".xyz")
	return data, err == nil
}

// Get returns a built-in molecule.
func Get(name string) (gto.Molecule, error) {
	data, ok := XYZ(name)
	if !ok {
		return gto.Molecule{}, fault.Input("no built-in molecule is called %q; choose from %s", name, strings.Join(Names(), ", "))
	}
	g, err := gto.Read(bytes.NewReader(data), name, gto.ReadOptions{})
	if err != nil {
		return gto.Molecule{}, err
	}
	return g.Molecule, nil
}
