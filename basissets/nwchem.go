package basissets

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"gridbse/gto"
	"gridbse/internal/input/textfile"
)

// nwchemReader holds the state between the lines of an NWChem file.
type nwchemReader struct {
	*set
	lines   textfile.Cursor
	numbers textfile.Numbers
	opened  textfile.Line // the open block's first line; Number is 0 outside blocks
	block   string        // the open BASIS block's name
	blockOf map[gto.Element]string
	stated  bool // whether a block has said SPHERICAL or CARTESIAN
}

const orbitalBlock = "ao basis"

var (
	blockName    = regexp.MustCompile(`"+([^"]+)"`)
	blockOption  = regexp.MustCompile(`^(spherical|cartesian|(no)?segment|(no)?print|rel|bse)$`)
	fittingBlock = regexp.MustCompile(`^(cd|xc|ri-mp2|riscf|fitting) basis$`)
)

func isNWChemShell(fields []string) bool {
	if len(fields) != 2 || !shellType.MatchString(fields[1]) {
		return false
	}
	_, ok := symbol(fields[0])
	return ok
}

func (s *set) readNWChem(file textfile.File) error {
	r := &nwchemReader{set: s, lines: file.Lines(), blockOf: map[gto.Element]string{}}
	for line, ok := r.lines.NextFilled(); ok; line, ok = r.lines.NextFilled() {
		if err := r.readLine(line); err != nil {
			return err
		}
	}
	if r.opened.Number > 0 {
		s.warnings = append(s.warnings, r.opened.Sprintf("this block has no END; check that the file is not cut off"))
	}
	return nil
}

func (r *nwchemReader) readLine(line textfile.Line) error {
	f := line.Fields
	switch word := strings.ToLower(f[0]); {
	case word == "basis" && (len(f) == 1 || !strings.HasPrefix(strings.ToLower(f[1]), "set")):
		r.openBasis(line)
	case word == "ecp":
		return r.readPotentials(line)
	case word == "so": // spin-orbit potentials
		r.skipBlock()
	case word == "associated_ecp":
		r.namesPotential = true
	case word == "end":
		r.opened, r.block = textfile.Line{}, ""
	case isNWChemShell(f):
		return r.readShell(line)
	case len(f) > 1 && strings.EqualFold(f[1], "library"):
		return line.Errorf("the line refers to NWChem's library; write the functions out, or name built-in sets as in --basis cc-pvdz,O=aug-cc-pvdz")
	case len(f) == 2 && shellType.MatchString(f[1]) && !textfile.IsNumber(f[0]):
		return line.Errorf("unknown element %s; write a symbol such as O", textfile.Quote(f[0]))
	case len(f) > 1 && strings.EqualFold(f[1], "nelec"):
		return line.Errorf("a core potential outside its block; put the lines ECP and END around it")
	case r.opened.Number > 0, len(f) > 1 && textfile.IsNumber(f[0]) && textfile.IsNumber(f[1]):
		return line.Errorf("%s does not fit the NWChem, Gaussian 94 or JSON form; in NWChem's, start each shell with a line such as \"O S\"", textfile.Quote(line.Text))
	}
	return nil
}

func (r *nwchemReader) openBasis(line textfile.Line) {
	r.opened, r.block = line, nameOfBlock(line)
	has := func(word string) bool {
		return slices.ContainsFunc(line.Fields, func(field string) bool { return strings.EqualFold(field, word) })
	}
	switch cartesian := !has("spherical"); {
	case fittingBlock.MatchString(r.block):
	case r.stated && cartesian != r.cartesian:
		r.formDoubt = line.Sprintf("the blocks differ in SPHERICAL and CARTESIAN, and the first decides; choose with --spherical or --cartesian")
	case r.stated:
	case cartesian && !has("cartesian"):
		r.cartesian = true
		r.formDoubt = line.Sprintf("the block does not say SPHERICAL, so its functions are Cartesian, as in NWChem; choose with --spherical or --cartesian")
	default:
		r.cartesian, r.stated, r.formDoubt = cartesian, true, ""
	}
}

// nameOfBlock returns the name on a BASIS line, in lower case. A name of one word needs no quotes.
func nameOfBlock(line textfile.Line) string {
	if m := blockName.FindStringSubmatch(line.Text); m != nil && !strings.HasPrefix(strings.ToLower(m[1]), "basis") {
		return strings.ToLower(strings.Join(strings.Fields(m[1]), " "))
	}
	words := strings.Fields(strings.ToLower(strings.Join(line.Fields[1:], " ")))
	return cmp.Or(strings.Join(slices.DeleteFunc(words, blockOption.MatchString), " "), orbitalBlock)
}

func (r *nwchemReader) readShell(header textfile.Line) error {
	element, _ := symbol(header.Fields[0])
	rows, err := r.readRows(header)
	if err != nil || fittingBlock.MatchString(r.block) {
		return err
	}
	entry := r.entry(element)
	if block, seen := r.blockOf[element]; seen && block != r.block {
		entry.problem = header.Errorf("%s is in the blocks %s and %s; keep one", element.Name(), textfile.Quote(block), textfile.Quote(r.block))
		return nil
	}
	r.blockOf[element] = r.block
	columns := 0
	if len(rows) > 0 {
		columns = len(rows[0]) - 1
	}
	return entry.add(header, momenta(header.Fields[1], columns), rows)
}

func (r *nwchemReader) readRows(header textfile.Line) ([][]float64, error) {
	var rows [][]float64
	kind, width, numbered := header.Fields[1], 0, true
	for {
		before := r.lines
		line, ok := r.lines.NextFilled()
		if !ok || !isRow(line.Fields) {
			r.lines = before
			break
		}
		if width == 0 {
			width = max(len(line.Fields), 2)
			if len(kind) > 1 {
				width = len(kind) + 1
			}
		}
		row, err := r.numbers.Read(line, line.Fields)
		switch {
		case err != nil:
			return nil, err
		case len(row) != width:
			return nil, wrongWidth(line, kind, width)
		case len(rows) == maxPrimitives:
			return nil, tooManyPrimitives(line)
		}
		rows = append(rows, row)
		numbered = numbered && textfile.IsPlainInteger(line.Fields[0]) && row[0] == float64(len(rows))
	}
	if numbered && width > len(kind)+1 {
		return nil, header.Errorf("the rows of this shell seem to be numbered; write only the exponent and its coefficients on each row")
	}
	return rows, nil
}

// isRow reports whether a line is meant as an exponent and coefficients, though it may be faulty.
func isRow(fields []string) bool {
	return strings.ContainsAny(fields[0][:1], "0123456789+-.") || len(fields) > 1 && textfile.IsNumber(fields[1]) && !textfile.IsPlainInteger(fields[1])
}
