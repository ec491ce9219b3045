package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"gridbse/gto"
	"gridbse/internal/fault"
	"gridbse/internal/input/molecules"
	"gridbse/internal/input/suggest"
	"gridbse/internal/input/textfile"
	"gridbse/internal/storage/atomicfile"
	"gridbse/pipeline"
)

// maxResultSize bounds what is read to tell a result from other JSON.
const maxResultSize = 16 << 20

// input is what the argument of run or hf leads to.
type input struct {
	*gto.Geometry
	source string // for messages and the result
	stem   string // for the names of files made from it
	path   string // empty for a built-in molecule
	// recorded is the settings of an earlier result, if the input is one.
	recorded *pipeline.Options
}

func isGeometry(arg string) bool {
	_, builtIn := molecules.XYZ(arg)
	_, err := os.Stat(arg)
	return builtIn || err == nil
}

// readInput reads a file, standard input ("-") or, where no file has the name, a built-in molecule.
func readInput(arg string, stdin io.Reader, options gto.ReadOptions) (*input, error) {
	if arg == "-" {
		in := &input{source: "standard input", stem: "molecule", path: "/dev/stdin"}
		return in, in.read(stdin, options)
	}
	info, err := os.Stat(arg)
	if text, builtIn := molecules.XYZ(arg); builtIn && (errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir()) {
		name := strings.ToLower(arg)
		in := &input{source: "built-in " + name, stem: name}
		options.Units = gto.Angstrom
		return in, in.read(bytes.NewReader(text), options)
	}
	stem := textfile.Stem(arg)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fault.Input("%s: no such file; check the path, or name a built-in molecule such as %s", arg, suggest.Nearest(stem, molecules.Names()))
	case err == nil && info.IsDir():
		return nil, fault.Input("%s is a folder; give one geometry file, or use gridbse batch", arg)
	}
	f, err := os.Open(arg)
	if err != nil {
		return nil, fault.Input("cannot read %s: %w; check the path and its permissions", arg, atomicfile.Cause(err))
	}
	defer f.Close()
	in := &input{source: arg, stem: stem, path: arg}
	return in, in.read(f, options)
}

func (in *input) read(r io.Reader, options gto.ReadOptions) (err error) {
	buffered := bufio.NewReader(r)
	r = buffered
	if head, _ := buffered.Peek(64); bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		text, _ := io.ReadAll(io.LimitReader(buffered, maxResultSize)) // gto.Read meets the same error
		var made struct {
			Program pipeline.Program `json:"program"`
		}
		if json.Unmarshal(text, &made) == nil && made.Program.Name == "gridbse" {
			return in.readResult(text, options.Charge)
		}
		r = io.MultiReader(bytes.NewReader(text), buffered)
	}
	in.Geometry, err = gto.Read(r, in.source, options)
	return err
}

func (in *input) readResult(text []byte, charge *int) error {
	var result struct {
		Schema   int               `json:"schema"`
		Geometry pipeline.Geometry `json:"geometry"`
		Settings pipeline.Options  `json:"settings"`
	}
	err := json.Unmarshal(text, &result)
	if result.Schema > pipeline.Schema {
		return fault.Input("%s is a result of schema %d, newer than this program's %d; update gridbse", in.source, result.Schema, pipeline.Schema)
	}
	if err != nil {
		return fault.Input("%s is a damaged result: %w; run from the geometry file", in.source, err)
	}
	mol, err := result.Geometry.Molecule()
	if err != nil {
		return fault.Input("%s: %w", in.source, err)
	}
	if charge != nil {
		mol.Charge = *charge
	}
	if err := mol.Validate(); err != nil {
		return fault.Input("%s: %w", in.source, err)
	}
	in.Geometry, in.recorded = &gto.Geometry{Molecule: mol, Comment: result.Geometry.Comment}, &result.Settings
	return nil
}
