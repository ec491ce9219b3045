package formats

import (
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

// readNotes takes a charge and a spin that the atoms of a MOL, MOL2 or PDB file leave open from its
// titles, remarks and data items. Converters put an XYZ file's comment there.
func (f *Frame) readNotes(notes []textfile.Line) {
	for _, line := range notes[:min(len(notes), maxHeading)] {
		said, pairs := Frame{Atoms: f.Atoms, Charge: Declared[int]{Value: f.Charge.Value}}, pairsOf(line.Text)
		said.readCharge(line, pairs)
		said.readSpin(line, pairs)
		said.doubtWords(line, pairs)
		if f.Charge.Known || !said.Charge.Known || said.Charge.Value != 0 { // a zero is often a program's default, and settles no doubt
			f.Charge.fillFrom(said.Charge, line, "charge")
		}
		f.Multiplicity.fillFrom(said.Multiplicity, line, "multiplicity")
	}
}

// fillFrom takes what a lesser source says where d leaves it open, and warns where the two differ.
func (d *Declared[T]) fillFrom(other Declared[T], line textfile.Line, quantity string) {
	switch {
	case d.Known && other.Known && d.Value != other.Value:
		d.Doubt = line.Sprintf("%s %v is used, though %v is also given; give --%s to confirm or change that", quantity, d.Value, other.Value, quantity)
	case d.Known:
	case other.Err != nil:
		d.Doubt = other.Err.Error()
	case other.Known:
		*d = other
	case other.Doubt != "":
		d.Doubt = other.Doubt
	}
}

var dataItemName = regexp.MustCompile(`^>.*<([\w -]+)>`)

// dataItem returns an SDF's "> <name>" and the line below as name=value, if the name is that of a charge or a spin.
func dataItem(heading textfile.Line, below textfile.Cursor) (textfile.Line, bool) {
	m := dataItemName.FindStringSubmatch(heading.Text)
	if m == nil {
		return heading, false
	}
	key := strings.ReplaceAll(keyFiller.Replace(strings.ToLower(m[1])), " ", "")
	value, _ := below.Next()
	value.Text = key + "=" + strings.TrimSpace(value.Text)
	return value, len(value.Fields) == 1 && (chargeKey.MatchString(key) || multiplicityKey.MatchString(key) || spinKey.MatchString(key) || unpairedKey.MatchString(key))
}
