package formats

import (
	"strings"

	"gridbse/internal/input/textfile"
)

// maxContinued is the most lines that one V3000 entry may span.
const maxContinued = 200

// nextV3000 returns the next entry, with its continuation lines joined and without their prefix.
// Its Fields are empty at "M  END".
func nextV3000(lines *textfile.Cursor) (textfile.Line, error) {
	var text string
	for range maxContinued {
		line, _ := lines.NextFilled()
		if isProperty(line, "END") {
			line.Fields = nil
			return line, nil
		}
		if !isProperty(line, "V30") {
			return line, malformed(line)
		}
		_, part, _ := strings.Cut(line.Text, "V30")
		part, continued := strings.CutSuffix(strings.TrimRight(strings.TrimPrefix(part, " "), " "), "-")
		if text += part; !continued {
			joined := textfile.File{Text: text}.Lines()
			entry, _ := joined.Next()
			if line.Fields = entry.Fields; len(line.Fields) == 0 {
				return line, malformed(line)
			}
			return line, nil
		}
	}
	line, _ := lines.Peek()
	return line, malformed(line)
}

func (m *molfile) readV3000(lines *textfile.Cursor) error {
	var numbers textfile.Numbers
	var block string
	index, announced := map[string]int{}, [2]int{-1, -1}
	for {
		line, err := nextV3000(lines)
		switch f := line.Fields; {
		case err != nil:
		case len(f) == 0 && announced == [2]int{len(m.atoms), len(m.bonds)}:
			return nil
		case len(f) == 0:
			err = line.Errorf("the record has %d atoms and %d bonds, which its COUNTS do not announce; export the molecule again", len(m.atoms), len(m.bonds))
		case f[0] == "BEGIN" && len(f) > 1:
			block = f[1]
		case f[0] == "END":
			block = ""
		case f[0] == "COUNTS" && len(f) > 2:
			announced[0], _ = textfile.Integer(f[1])
			announced[1], _ = textfile.Integer(f[2])
		case block == "ATOM" && len(f) >= 5 && index[f[0]] == 0:
			err = m.addV3000Atom(line, &numbers)
			index[f[0]] = len(m.atoms)
		case block == "BOND" && len(f) >= 4:
			kind, _ := textfile.Integer(f[1])
			err = m.addBond(line, index[f[2]]-1, index[f[3]]-1, kind)
		case block == "ATOM", block == "BOND":
			err = malformed(line)
		}
		if err != nil {
			return err
		}
	}
}

func (m *molfile) addV3000Atom(line textfile.Line, numbers *textfile.Numbers) error {
	if err := m.addAtom(line, line.Fields[1], line.Fields[2:5], numbers); err != nil {
		return err
	}
	a := &m.atoms[len(m.atoms)-1]
	targets := map[string]*int{"CHG": &a.charge, "RAD": &a.radical, "VAL": &a.valence}
	for _, field := range line.Fields[5:] {
		key, value, _ := strings.Cut(field, "=")
		if target := targets[strings.ToUpper(key)]; target != nil {
			var ok bool
			if *target, ok = textfile.Integer(value); !ok {
				return malformed(line)
			}
		}
	}
	return nil
}
