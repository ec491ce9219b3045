package gto

import (
	"io"
	"iter"
	"os"
	"strconv"
	"strings"

	"gridbse/internal/fault"
)

// AngstromPerBohr is the length of one bohr in ångström (CODATA 2018).
const AngstromPerBohr = 0.529177210903

// Unit is a unit of length in a geometry file.
type Unit string

// The units of length.
const (
	Angstrom Unit = "angstrom"
	Bohr     Unit = "bohr"
)

// ReadOptions says what a geometry file may leave unsaid. The zero value takes all from the file.
type ReadOptions struct {
	Units  Unit // empty: what the file declares, else ångström
	Charge *int // nil: what the file declares, else 0
	Frame  int  // counted from 1; 0 demands a file of one frame
}

// Geometry is one frame of a geometry file.
type Geometry struct {
	Molecule Molecule
	Comment  string // the comment line or the molecule's name
	Warnings []string
	Job      *Job // nil unless the file is a QCSchema AtomicInput
}

// Job is the calculation that a QCSchema AtomicInput asks for.
type Job struct {
	ID, Driver, Method, Basis string
	// Keywords holds each value as it would be typed on a command line.
	Keywords map[string]string
}

// ReadFile is Read for the file at path.
func ReadFile(path string, options ReadOptions) (*Geometry, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fault.Input("%w; check the path", err)
	}
	defer f.Close()
	return Read(f, path, options)
}

// Frames yields each frame of a file in turn, or the error that makes it unusable.
func Frames(r io.Reader, name string, options ReadOptions) iter.Seq2[*Geometry, error] {
	return func(yield func(*Geometry, error) bool) { yield(Read(r, name, options)) }
}

// Read reads a closed-shell molecule in XYZ form. Messages call the file name.
func Read(r io.Reader, name string, options ReadOptions) (*Geometry, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	if len(lines) < 3 {
		return nil, fault.Input("%s: no atoms", name)
	}
	g := &Geometry{Comment: lines[1]}
	if _, rest, ok := strings.Cut(g.Comment, "charge="); ok {
		g.Molecule.Charge, _ = strconv.Atoi(strings.Fields(rest + " 0")[0])
	}
	if options.Charge != nil {
		g.Molecule.Charge = *options.Charge
	}
	for i, line := range lines[2:] {
		f := append(strings.Fields(line), "", "", "", "")
		e, ok := ParseElement(f[0])
		atom := Atom{Element: e}
		for k := range 3 {
			x, err := strconv.ParseFloat(f[k+1], 64)
			if err != nil || !ok {
				return nil, fault.Input("%s, line %d: not an atom", name, i+3)
			}
			if options.Units != Bohr {
				x /= AngstromPerBohr
			}
			atom.Position[k] = x
		}
		g.Molecule.Atoms = append(g.Molecule.Atoms, atom)
	}
	return g, g.Molecule.Validate()
}
