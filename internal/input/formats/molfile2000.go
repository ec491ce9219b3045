package formats

import (
	"slices"

	"gridbse/internal/input/textfile"
)

func (m *molfile) readV2000(countsAt textfile.Line, lines *textfile.Cursor) error {
	counts, err := integers(countsAt, countsAt.Fields, 2)
	if err != nil {
		return err
	}
	var numbers textfile.Numbers
	for range counts[0] {
		line, _ := lines.NextFilled()
		if len(line.Fields) < 4 {
			return malformed(line)
		}
		if err := m.addAtom(line, line.Fields[3], line.Fields[:3], &numbers); err != nil {
			return err
		}
		if err := m.atoms[len(m.atoms)-1].readV2000Flags(line); err != nil {
			return err
		}
	}
	for range counts[1] {
		line, _ := lines.NextFilled()
		bond, err := integers(line, line.Fields, 3)
		if err != nil {
			return err
		}
		if err := m.addBond(line, bond[0]-1, bond[1]-1, bond[2]); err != nil {
			return err
		}
	}
	return m.readProperties(lines)
}

// readV2000Flags reads the columns after the symbol: mass, charge, parity, hydrogens, stereo care and valence.
func (a *molAtom) readV2000Flags(line textfile.Line) error {
	flags, err := integers(line, line.Fields[4:], min(len(line.Fields)-4, 2))
	flags = append(flags, make([]int, 6)...)
	switch code := flags[1]; {
	case err != nil, code < 0, code > 7:
		return malformed(line)
	case code == 4:
		a.radical = 2
	case code > 0:
		a.charge = 4 - code
	}
	if a.valence = flags[5]; a.valence == 15 {
		a.valence = -1
	}
	return nil
}

// readProperties reads up to "M  END". The first charge or radical there replaces all those of the atom block.
func (m *molfile) readProperties(lines *textfile.Cursor) error {
	replaced := false
	for line, ok := lines.NextFilled(); !isProperty(line, "END"); line, ok = lines.NextFilled() {
		if !ok || endsRecord(line) {
			return line.Errorf("the record ends without \"M  END\", so charges may be missing; export the molecule again")
		}
		if countNumbers(line.Fields) >= 3 && textfile.IsNumber(line.Fields[0]) {
			return malformed(line)
		}
		if !isProperty(line, "CHG") && !isProperty(line, "RAD") {
			continue
		}
		for i := 0; i < len(m.atoms) && !replaced; i++ {
			m.atoms[i].charge, m.atoms[i].radical = 0, 0
		}
		replaced = true
		values, err := integers(line, line.Fields[2:], 1)
		if err != nil || len(values) != 1+2*values[0] {
			return malformed(line)
		}
		for pair := range slices.Chunk(values[1:], 2) {
			switch {
			case pair[0] < 1 || pair[0] > len(m.atoms):
				return malformed(line)
			case isProperty(line, "CHG"):
				m.atoms[pair[0]-1].charge = pair[1]
			default:
				m.atoms[pair[0]-1].radical = pair[1]
			}
		}
	}
	return nil
}
