package formats

import (
	"math"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

const (
	// sumTolerance is how far rounded atomic charges or moments may miss the whole number that they add up to.
	sumTolerance = 0.05
	// highestAtomicCharge tells a column of charges from one of masses or atomic numbers.
	highestAtomicCharge = 4
)

func (f *Frame) readRows(rows []textfile.Line, c columns) error {
	var numbers textfile.Numbers
	for _, row := range rows {
		if c.total > 0 && len(row.Fields) != c.total {
			return row.Errorf("%s does not have the %d columns that the heading names; make the two agree", textfile.Quote(row.Text), c.total)
		}
		last := slices.Max(c.position[:])
		if len(row.Fields) <= last {
			return row.Errorf("%s is not an atom; write a symbol and then x, y and z", textfile.Quote(row.Text))
		}
		atom, err := readLabel(row, row.Fields[c.label])
		if err != nil {
			return err
		}
		for _, word := range row.Fields[last+1:] {
			if word != atom.label && !textfile.IsNumber(word) && (bareGhost.MatchString(word) || strings.EqualFold(word, "dummy")) {
				return row.Errorf("%s after the coordinates may mark a ghost or dummy atom; write a ghost as @%s, or remove the word", textfile.Quote(word), atom.symbol())
			}
		}
		position, err := numbers.Read(row, []string{row.Fields[c.position[0]], row.Fields[c.position[1]], row.Fields[c.position[2]]})
		if err != nil {
			return err
		}
		atom.Position = [3]float64(position)
		f.Atoms = append(f.Atoms, atom)
	}
	for _, first := range c.rivals {
		r := rival{first: first + 1, positions: make([][3]float64, len(rows))}
		for i, row := range rows {
			for axis := range 3 {
				r.positions[i][axis], _ = textfile.Number(row.Fields[first+axis])
			}
		}
		f.rivals = append(f.rivals, r)
	}
	return nil
}

// readAtomColumns takes the charge and the spin from those of the atoms, unless the comment has declared them.
func (f *Frame) readAtomColumns(rows []textfile.Line, c columns) error {
	for _, a := range f.Atoms {
		if !f.Charge.Known && (strings.HasSuffix(a.label, "+") || strings.HasSuffix(a.label, "-")) {
			f.Charge.Doubt = a.line.Sprintf("the charge in the label %s is not counted; give the total with --charge", textfile.Quote(a.label))
		}
	}
	if c.unnamed > 0 && !f.Charge.Known {
		sum, largest, _ := sumColumns(rows, []int{c.unnamed}) // inferredColumns has seen that these are numbers
		if charge, isWhole := whole(sum[0], sumTolerance); isWhole && charge != 0 && largest <= highestAtomicCharge {
			f.Charge.Doubt = rows[0].Sprintf("the fourth column adds up to %d, as an ion's atomic charges would, but the molecule is taken as neutral; give --charge", charge)
		}
	}
	for _, column := range c.charges {
		sum, _, err := sumColumns(rows, []int{column})
		if err != nil {
			return err
		}
		f.takeAtomicCharges(rows[0], sum[0])
	}
	for _, vector := range c.moments {
		sum, largest, err := sumColumns(rows, vector)
		if err != nil {
			return err
		}
		f.takeAtomicMoments(rows[0], norm(sum), largest)
	}
	return nil
}

// sumColumns adds up to three columns over the rows, and also returns the largest value's size.
func sumColumns(rows []textfile.Line, columns []int) (sum [3]float64, largest float64, err error) {
	for _, row := range rows {
		for axis, column := range columns {
			x, ok := textfile.Number(row.Fields[column])
			if !ok {
				return sum, 0, row.Errorf("the atom's charge or moment %s is not a finite number; correct it, or remove the column", textfile.Quote(row.Fields[column]))
			}
			sum[axis], largest = sum[axis]+x, max(largest, math.Abs(x))
		}
	}
	return sum, largest, nil
}

// takeAtomicCharges lets a sum of zero declare nothing, as programs fill such a column with zeros.
func (f *Frame) takeAtomicCharges(line textfile.Line, sum float64) {
	switch charge, isWhole := whole(sum, sumTolerance); {
	case math.Abs(sum) < 0.5, f.Charge.Known && charge == f.Charge.Value:
	case f.Charge.Known:
		f.Charge.Doubt = line.Sprintf("the atoms' charges add up to %.3g, but the molecule is given charge %d; set it with --charge", sum, f.Charge.Value)
	case isWhole:
		f.Charge.Value, f.Charge.Known, f.Charge.Doubt = charge, true, ""
	default:
		f.Charge.Err = line.Errorf("the atoms' charges add up to %.3g, which is not a whole number; give --charge", sum)
	}
}

// takeAtomicMoments reads magnetic moments in Bohr magnetons, whose total is the number of unpaired electrons.
func (f *Frame) takeAtomicMoments(line textfile.Line, total, largest float64) {
	spin := &f.Multiplicity
	switch unpaired, isWhole := whole(total, sumTolerance); {
	case spin.Known && (unpaired == 0 || unpaired+1 == spin.Value):
	case spin.Known:
		spin.Doubt = line.Sprintf("the atoms' magnetic moments add up to %.3g, but the molecule is given multiplicity %d; set it with --multiplicity", total, spin.Value)
	case total < 0.5 && largest >= 0.5:
		spin.Doubt = line.Sprintf("the atoms' magnetic moments cancel, and the molecule is computed as a closed shell; give --multiplicity to confirm or change that")
	case total < 0.5:
	case isWhole:
		spin.Value, spin.Known, spin.Doubt = unpaired+1, true, ""
	default:
		spin.Err = line.Errorf("the atoms' magnetic moments add up to %.3g, which is not a whole number; give --multiplicity", total)
	}
}
