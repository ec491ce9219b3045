package gto

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// Job is the calculation that a QCSchema AtomicInput asks for.
type Job struct {
	Driver        string // "energy" or "properties"
	Method, Basis string
	// Keywords holds each value as it would be typed on a command line.
	Keywords map[string]string
	// Input is the AtomicInput itself, which an AtomicResult repeats.
	Input json.RawMessage
}

type qcMolecule struct {
	Name, Comment, Units string
	Symbols              []string
	Geometry             qcCoordinates
	Real                 []bool
	Charge               *textfile.JSONNumber  `json:"molecular_charge"`
	Multiplicity         *textfile.JSONNumber  `json:"molecular_multiplicity"`
	FragmentCharges      []textfile.JSONNumber `json:"fragment_charges"`
	FragmentSpins        []textfile.JSONNumber `json:"fragment_multiplicities"`
}

// qcFile is a molecule, or an AtomicInput that holds one.
type qcFile struct {
	qcMolecule
	Molecule *qcMolecule
	Driver   string
	Model    *struct {
		Method string
		Basis  json.RawMessage
	}
	Keywords map[string]json.RawMessage
}

// qcCoordinates is a flat list of x, y, z, which JSON may also hold as a list of triples.
type qcCoordinates []textfile.JSONNumber

// UnmarshalJSON implements json.Unmarshaler.
func (c *qcCoordinates) UnmarshalJSON(data []byte) error {
	var triples [][]textfile.JSONNumber
	if json.Unmarshal(data, &triples) == nil && !slices.ContainsFunc(triples, func(t []textfile.JSONNumber) bool { return len(t) != 3 }) {
		*c = slices.Concat(triples...)
		return nil
	}
	return json.Unmarshal(data, (*[]textfile.JSONNumber)(c))
}

func qcschemaFrames(file textfile.File) frameReader {
	done := false
	return func() (*frame, error) {
		if done {
			return nil, nil
		}
		done = true
		var q qcFile
		if err := file.Unmarshal(&q); err != nil {
			return nil, err
		}
		f, err := cmp.Or(q.Molecule, &q.qcMolecule).frame(file)
		if err == nil && q.Model != nil {
			f.job, err = q.job(file)
		}
		return f, err
	}
}

func (q *qcFile) job(file textfile.File) (*Job, error) {
	job := &Job{
		Driver: cmp.Or(strings.ToLower(q.Driver), "energy"), Method: q.Model.Method, Basis: flagText(q.Model.Basis),
		Keywords: map[string]string{}, Input: json.RawMessage(file.Text),
	}
	if bytes.HasPrefix(q.Model.Basis, []byte("{")) {
		return nil, file.Errorf("model.basis is an object; give a basis set's name, or the path of a basis file")
	}
	if job.Driver != "energy" && job.Driver != "properties" {
		return nil, file.Errorf("the driver is %s, and gridbse computes no derivatives; use energy or properties", textfile.Quote(job.Driver))
	}
	for key, value := range q.Keywords {
		if string(value) != "null" {
			job.Keywords[key] = flagText(value)
		}
	}
	return job, nil
}

// flagText spells a JSON value as the value of a flag.
func flagText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) == nil {
		return text
	}
	if bytes.HasPrefix(value, []byte("[")) {
		return strings.NewReplacer("[", "", "]", "", `"`, "", " ", "", "\n", "").Replace(string(value))
	}
	return string(value)
}

func (q *qcMolecule) frame(file textfile.File) (*frame, error) {
	switch n := len(q.Symbols); {
	case n == 0:
		return nil, file.Errorf(`the JSON has no "symbols"; give a QCSchema molecule or AtomicInput`)
	case n > maxAtoms:
		return nil, file.Errorf("%w", tooManyAtoms())
	case len(q.Geometry) != 3*n:
		return nil, file.Errorf(`"geometry" has %d numbers, where %d symbols take %d; give x, y and z of each atom, in bohr`, len(q.Geometry), n, 3*n)
	case slices.Contains(q.Real, false):
		return nil, file.Errorf("atom %d is a ghost atom, which gridbse does not support; remove it", slices.Index(q.Real, false)+1)
	case q.Units != "" && unitNamed(q.Units) != Bohr:
		return nil, file.Errorf(`"units" is %s, but QCSchema is always in bohr; convert the geometry and remove that field`, textfile.Quote(q.Units))
	}
	f := &frame{comment: strings.Join(strings.Fields(q.Name+" "+q.Comment), " "), unit: Bohr, unitIsFixed: true}
	for i, symbol := range q.Symbols {
		element, ok := parseLabel(symbol)
		if !ok {
			return nil, file.Errorf("atom %d has the unknown element %s; write a symbol such as O", i+1, textfile.Quote(symbol))
		}
		x := q.Geometry[3*i:]
		f.atoms = append(f.atoms, Atom{Element: element, Position: [3]float64{float64(x[0]), float64(x[1]), float64(x[2])}})
	}
	q.readChargeAndSpin(file, f)
	return f, nil
}

// readChargeAndSpin takes the molecule's values, or else those of its fragments.
func (q *qcMolecule) readChargeAndSpin(file textfile.File, f *frame) {
	charges, spins := q.FragmentCharges, q.FragmentSpins
	if q.Charge != nil {
		charges = []textfile.JSONNumber{*q.Charge}
	}
	if q.Multiplicity != nil {
		spins = []textfile.JSONNumber{*q.Multiplicity}
	}
	var charge float64
	for _, c := range charges {
		charge += float64(c)
	}
	if f.charge = int(math.Round(charge)); math.Abs(charge-float64(f.charge)) > 1e-6 {
		f.chargeError = file.Errorf("the charge %g is not a whole number; correct it, or give --charge", charge)
	}
	for _, multiplicity := range spins {
		f.multiplicity = max(f.multiplicity, 1) + int(multiplicity) - 1
	}
}
