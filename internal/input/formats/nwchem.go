package formats

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// NWChem runs its directives in order: each task takes the geometry, charge and spin that are set above it.
// A title counts as a comment, since a semicolon in it starts no directive.
var (
	nwchemSyntax   = syntax{comment: regexp.MustCompile(`(?i)\btitle +"[^"]*"|#.*`), joiner: `\`, splitter: ";", prepare: func(text string) string { return strings.ReplaceAll(text, `"`, "") }}
	nwchemGeometry = regexp.MustCompile(`(?i)^(?:[^#;]*;\s*)*geometry(?:[ ;#\\][^={]*)?$`)
	nwchemEnd      = regexp.MustCompile(`(?i)^(?:.*;\s*)?end\b`)
)

func isNWChem(file textfile.File) bool {
	return strings.Contains(strings.ToLower(head(file)), "geometry") && anyLine(file, nwchemGeometry) && anyLine(file, nwchemEnd)
}

// nwchemState is what the directives so far have set.
type nwchemState struct {
	geometries map[string]*Frame
	current    string // the name of the geometry that tasks use
	charge     Declared[int]
	spins      map[string]Declared[int] // by the block that sets it
	module     string                   // the block whose spin the last task used
	points     textfile.Line            // a block of point charges, if any
}

// nwchemBlocks are the blocks that hold a spin, or words that must not be taken for a charge or a spin.
var nwchemBlocks = []string{"scf", "dft", "mcscf", "nwpw", "tddft", "bq", "basis", "ecp", "esp", "cosmo", "tce", "python"}

func readNWChem(lines []textfile.Line) (frames []*Frame, err error) {
	s := nwchemState{geometries: map[string]*Frame{}, current: "geometry", spins: map[string]Declared[int]{}}
	lines = lines[:find(lines, 0, hasKeyword("eof"))]
	var last textfile.Line // the last directive that no task has used
	for i := 0; i < len(lines) && err == nil; i++ {
		line, word := lines[i], keyword(lines[i])
		switch {
		case word == "geometry":
			last = line
			i, err = s.readGeometry(lines, i)
		case word == "charge":
			last, s.charge = line, nwchemInteger(line, "charge")
		case word == "set" && len(line.Fields) > 1 && strings.EqualFold(line.Fields[1], "charge"):
			line.Fields = line.Fields[1:]
			last, s.charge = line, nwchemInteger(line, "charge")
		case word == "mult" || word == "multiplicity": // below a block within a block, as nwpw has them
			last, s.spins["nwpw"] = line, nwchemSpin(line)
		case word == "restart" && !s.charge.Known:
			s.charge.Doubt = line.Sprintf("a restart keeps the earlier job's charge, but the molecule is taken as neutral; give --charge, and --multiplicity for an open shell")
		case word == "include":
			err = line.Errorf("the included file may change the molecule, and is not read; paste it here, or remove the line")
		case word == "set" && len(line.Fields) == 3 && strings.EqualFold(line.Fields[1], "geometry"):
			last, s.current = line, strings.ToLower(line.Fields[2])
		case slices.Contains(nwchemBlocks, word):
			end := find(lines, i, hasKeyword("end"))
			if s.readBlock(word, lines[i:end]) {
				last = line
			}
			if i = end; end == len(lines) {
				err = line.Errorf("no end closes this block, so it may hide the charge or the spin; add it")
			}
		case word == "task" && len(line.Fields) > 1 && !strings.EqualFold(line.Fields[1], "shell"):
			s.module, last = nwchemModule(strings.ToLower(line.Fields[1])), textfile.Line{}
			frames, err = s.appendFrame(frames, line)
		}
	}
	if err == nil && last.Number > 0 {
		return s.appendFrame(frames, last)
	}
	return frames, err
}

func nwchemInteger(line textfile.Line, quantity string) Declared[int] {
	if n, ok := textfile.Integer(line.Fields[len(line.Fields)-1]); ok && len(line.Fields) == 2 {
		return known(n)
	}
	return Declared[int]{Err: line.Errorf("%s does not give one whole number; correct it, or give --%s", textfile.Quote(line.Text), quantity)}
}

// nwchemModule returns the block in which a theory's spin is set.
func nwchemModule(theory string) string {
	switch theory {
	case "dft", "sodft", "tddft", "rt_tddft":
		return "dft"
	case "pspw", "band", "paw":
		return "nwpw"
	case "mcscf":
		return theory
	}
	return "scf"
}

// readBlock reports whether a block sets a spin. The "triplet" of a tddft block names the excited states.
func (s *nwchemState) readBlock(name string, block []textfile.Line) (setsSpin bool) {
	if name == "bq" {
		s.points = block[0]
	}
	if !slices.Contains([]string{"scf", "dft", "mcscf", "nwpw"}, name) {
		return false
	}
	for _, line := range block {
		if hasKeyword(name, "uhf", "rohf", "odft", "rodft")(line) {
			line.Fields = line.Fields[1:]
		}
		spin := nwchemSpin(line)
		if spin.Known || spin.Err != nil {
			s.spins[name], setsSpin = spin, true
		}
	}
	return setsSpin
}

func nwchemSpin(line textfile.Line) (spin Declared[int]) {
	switch word := keyword(line); {
	case slices.Contains(spinNames, word):
		return known(slices.Index(spinNames, word) + 1)
	case word == "nopen":
		spin = nwchemInteger(line, "multiplicity")
		spin.Value++
	case word == "mult", word == "multiplicity":
		spin = nwchemInteger(line, "multiplicity")
		spin.Value = max(spin.Value, -spin.Value) // a minus sign makes β the majority
	}
	return spin
}

func (s *nwchemState) appendFrame(frames []*Frame, task textfile.Line) ([]*Frame, error) {
	geometry := s.geometries[s.current]
	if len(s.geometries) == 1 && s.current == "geometry" {
		geometry = slices.Collect(maps.Values(s.geometries))[0] // the only one, whatever its name
	}
	if geometry == nil {
		return nil, task.Errorf("no geometry called %s stands above this line; give one, or choose it with set geometry NAME", textfile.Quote(s.current))
	}
	f := *geometry
	f.Charge, f.Multiplicity, f.Warnings = s.charge, s.spins[s.module], slices.Clone(f.Warnings)
	for _, module := range []string{"scf", "dft", "mcscf", "nwpw"} {
		if spin := s.spins[module]; !f.Multiplicity.Known && f.Multiplicity.Err == nil && (spin.Value > 1 || spin.Err != nil) {
			if f.Multiplicity = spin; s.module != "" {
				f.Multiplicity.Doubt = task.Sprintf("multiplicity %d is taken from the %s block, which this task may not use; give --multiplicity to confirm or change that", spin.Value, module)
			}
		}
	}
	f.noteUnused(task, "any tasks and basis blocks")
	if s.points.Number > 0 {
		f.warnEnvironment(s.points)
	}
	return append(frames, &f), nil
}
