// Package measured reads an experimental absorption spectrum from a file of two
// columns, and scales it to lie under a computed one.
package measured

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// sizeLimit, in bytes, is far more than a spectrometer saves of one scan.
const sizeLimit = 16 << 20

// leastRows tells a table from stray numbers in a header or a footer.
const leastRows = 3

// A Point is a photon energy in eV, and the absorption there in any unit.
type Point struct{ EV, Value float64 }

// Spectrum is a measured spectrum.
type Spectrum struct {
	Name   string
	Unit   Unit    // that of the file's first column
	Points []Point // by rising energy
	// Warnings tells of rows that were left out.
	Warnings []string
}

// table is a run of rows of numbers.
type table struct {
	header []textfile.Line // all lines before it that are not blank
	first  textfile.Line
	rows   [][2]float64
	gaps   []textfile.Line // rows without a value
}

// Read reads a spectrum. Without a unit it takes that of the header, or else the only one that fits the numbers.
func Read(r io.Reader, name string, unit Unit) (*Spectrum, error) {
	file, err := textfile.Read(r, name, sizeLimit)
	if err != nil {
		return nil, err
	}
	t, err := findTable(file)
	if err != nil {
		return nil, err
	}
	h := readHeader(t.header)
	for i, row := range t.rows {
		if h.swapped {
			row[0], row[1] = row[1], row[0]
		}
		t.rows[i] = [2]float64{row[0] * h.factors[0], row[1] * h.factors[1]}
	}
	s := &Spectrum{Name: name, Unit: cmp.Or(unit, h.unit)}
	if s.Unit == "" {
		if s.Unit, err = t.guessUnit(); err != nil {
			return nil, err
		}
	}
	values := h.absorption(t.rows)
	for i, row := range t.rows {
		ev := s.Unit.toEV(row[0])
		if !(ev >= lowestEV && ev <= highestEV) {
			return nil, file.Errorf("%g %s is no photon of an electronic spectrum; put nm or eV in the first column, and name them with --measured-unit", row[0], s.Unit)
		}
		if !math.IsNaN(values[i]) && !math.IsInf(values[i], 0) {
			s.Points = append(s.Points, Point{ev, values[i]})
		}
	}
	slices.SortStableFunc(s.Points, func(a, b Point) int { return cmp.Compare(a.EV, b.EV) })
	if !slices.ContainsFunc(s.Points, func(p Point) bool { return p.Value > 0 }) || s.Points[0].EV == s.Points[len(s.Points)-1].EV {
		return nil, file.Errorf("holds no absorption; give a range of wavelengths or energies, and then a column of absorbances")
	}
	if len(t.gaps) > 0 {
		s.Warnings = append(s.Warnings, t.gaps[0].Sprintf("rows without a value are left out of the measured spectrum: %d, from here on", len(t.gaps)))
	}
	return s, nil
}

// findTable returns the file's one table. Text may stand before it and after it.
func findTable(file textfile.File) (*table, error) {
	var (
		found   *table
		current = new(table)
		numbers textfile.Numbers
		jcamp   jcampForm
	)
	for lines := file.Lines(); ; {
		line, ok := lines.Next()
		fields := cells(line)
		switch {
		case !ok && found == nil:
			return nil, file.Errorf("holds no table; give at least %d rows of a wavelength in nm or an energy in eV, and an absorbance", leastRows)
		case !ok:
			return found, nil
		case strings.Trim(line.Text, ` ,;|"`) == "":
		case len(fields) == 0 && len(current.rows) > 0 && !strings.HasPrefix(line.Text, "##"): // a comment
		case len(fields) == 0 || !textfile.IsNumber(fields[0]) || len(current.rows) == 0 && len(fields) > 2 && !textfile.IsNumber(fields[1]):
			jcamp.note(line)
			current, numbers = &table{header: current.header}, textfile.Numbers{}
			if found == nil {
				current.header = append(current.header, line)
			}
		case len(fields) == 1 || !textfile.IsNumber(fields[1]):
			current.gaps = append(current.gaps, line)
		default:
			if err := current.add(line, fields, &numbers, jcamp); err != nil {
				return nil, err
			}
			if len(current.rows) >= leastRows && found != current {
				if found != nil {
					return nil, current.first.Errorf("a second table starts here; keep one spectrum in the file, with no text between its rows")
				}
				found = current
			}
		}
	}
}

// cells returns a line's fields. A lone 250,1 is two whole numbers, since a row has two columns.
func cells(line textfile.Line) []string {
	if text := strings.TrimSpace(line.Text); len(line.Fields) == 1 && text == line.Fields[0] {
		return strings.Split(text, ",")
	}
	return line.Fields
}

func (t *table) add(line textfile.Line, fields []string, numbers *textfile.Numbers, form jcampForm) error {
	if len(t.rows) == 0 {
		t.first = line
	}
	if len(fields) > 2 && textfile.IsNumber(fields[2]) && form == notJCAMP {
		return line.Errorf("has more than two numbers; keep the wavelength or energy and one absorbance, and do not part columns by commas if those also mark decimals")
	}
	// A line of JCAMP-DX's X++(Y..Y) goes on with the values at later points, which a plot can do without.
	if form != jcampPairs {
		fields = fields[:2]
	}
	values, err := numbers.Read(line, fields)
	for ; len(values) >= 2; values = values[2:] {
		t.rows = append(t.rows, [2]float64(values))
	}
	return err
}
