package measured

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
	"gridbse/internal/physics/units"
)

// Unit is that of a spectrum's abscissa.
type Unit string

// The units.
const (
	Nanometres    Unit = "nm"
	Electronvolts Unit = "ev"
	Wavenumbers   Unit = "cm-1"
)

// An electronic spectrum lies between the mid infrared and hard X-rays.
const lowestEV, highestEV = 0.05, 2e4

func (u Unit) toEV(x float64) float64 {
	const nanometresPerCentimetre = 1e7
	switch u {
	case Nanometres:
		return units.NanometreEV / x
	case Wavenumbers:
		return units.NanometreEV * x / nanometresPerCentimetre
	}
	return x
}

// guessUnit knows the ranges of a UV-visible spectrometer, which do not overlap in nm and in eV.
func (t *table) guessUnit() (Unit, error) {
	const mostEV, leastNM, mostNM = 40, 100, 3500
	var first []float64
	for _, row := range t.rows {
		first = append(first, row[0])
	}
	low, high := slices.Min(first), slices.Max(first)
	ordered := slices.IsSorted(first)
	slices.Reverse(first)
	switch {
	case low >= leastNM && high <= mostNM:
		return Nanometres, nil
	case high <= mostEV && (ordered || slices.IsSorted(first)): // absorbances lie in this range too, but rise and fall
		return Electronvolts, nil
	}
	return "", t.first.Errorf("no header names the unit of the first column, which runs from %g to %g; give --measured-unit nm, ev or cm-1", low, high)
}

// scale is the way in which a file gives the absorption.
type scale int

const (
	linear scale = iota
	logarithm
	transmittance
)

// header is what the text above a table says of its columns.
type header struct {
	unit    Unit
	scale   scale
	swapped bool // the absorption comes first
	factors [2]float64
}

// word matches any of some words, not within a longer one.
func word(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|\PL)(?:` + pattern + `)(?:$|\PL)`)
}

var (
	unitWords = []struct {
		unit    Unit
		pattern *regexp.Regexp
	}{
		{Electronvolts, word(`ev|electron ?volts?`)},
		{Nanometres, word(`nm|nanomet\pL*|wavelengths?|wellenlänge|lambda|λ`)},
		// A molar absorptivity has cm⁻¹ in its unit too, but not straight after a bracket or at the start.
		{Wavenumbers, regexp.MustCompile(`(?i)wavenumber|^\W*(?:1/cm|cm\^?-1|cm⁻¹)`)},
	}
	absorptionWord    = word(`abs\pL*|intensity|epsilon|ε|extinction`)
	logarithmWord     = word(`log|lg|logarithm`)
	transmittanceWord = regexp.MustCompile(`(?i)transmi|%\s*T\b|\bT\s*[(\[/]?\s*%`)
	// setting matches a line such as "Bandwidth 2 nm" or "200 to 400 nm", which names no column.
	setting = regexp.MustCompile(`(?i)\d\W*(?:nm|ev)\b`)
	// label matches JCAMP-DX's ##XUNITS=NANOMETERS, also as spectrometers shorten it.
	label = regexp.MustCompile(`(?i)^[#" ]*([XY]) ?(UNITS?|FACTOR)["=:,; ]+(.*)`)
)

// findUnit returns the first unit that a text names, and its place.
func findUnit(text string) (unit Unit, at int) {
	for _, u := range unitWords {
		if m := u.pattern.FindStringIndex(text); m != nil && (unit == "" || m[0] < at) {
			unit, at = u.unit, m[0]
		}
	}
	return unit, at
}

func findScale(text string) scale {
	switch {
	case transmittanceWord.MatchString(text):
		return transmittance
	case logarithmWord.MatchString(text):
		return logarithm
	}
	return linear
}

// readHeader takes JCAMP-DX's labels, or else the columns' names, which with their units fill the last lines.
func readHeader(lines []textfile.Line) header {
	const nameLines = 2
	h := header{factors: [2]float64{1, 1}}
	for _, line := range slices.Backward(lines[max(len(lines)-nameLines, 0):]) {
		if setting.MatchString(line.Text) || strings.HasPrefix(line.Text, "##") {
			continue
		}
		unit, at := findUnit(line.Text)
		if h.unit == "" || unit != "" {
			h.scale = max(h.scale, findScale(line.Text))
		}
		if h.unit == "" && unit != "" {
			// In a title such as "Absorption against nm" the order says nothing.
			other := absorptionWord.FindStringIndex(line.Text)
			h.unit, h.swapped = unit, other != nil && other[0] < at && (len(line.Fields) <= 3 || strings.ContainsAny(line.Text[other[0]:at+1], ",;"))
		}
	}
	for _, line := range lines {
		m := label.FindStringSubmatch(line.Text)
		if m == nil {
			continue
		}
		column := strings.Index("XY", strings.ToUpper(m[1]))
		factor, isNumber := textfile.Number(strings.TrimSpace(m[3]))
		switch {
		case strings.EqualFold(m[2], "factor") && isNumber:
			h.factors[column] = factor
		case column == 0:
			h.unit, _ = findUnit(m[3])
			h.swapped = false
		default:
			h.scale = findScale(m[3])
		}
	}
	return h
}

// absorption returns the second column in proportion to the absorbance.
func (h header) absorption(rows [][2]float64) (values []float64) {
	for _, row := range rows {
		values = append(values, row[1])
	}
	blank := 1.0 // the transmittance of a clear sample
	if slices.Max(values) > 2 {
		blank = 100
	}
	for i, v := range values {
		switch h.scale {
		case logarithm:
			values[i] = math.Pow(10, v)
		case transmittance:
			values[i] = -math.Log10(v / blank)
		}
	}
	return values
}

// jcampForm is the form of a JCAMP-DX table, whose lines can hold more than one point.
type jcampForm int

const (
	notJCAMP jcampForm = iota
	jcampPairs
	jcampRuns
)

func (f *jcampForm) note(line textfile.Line) {
	switch text := strings.ToUpper(strings.ReplaceAll(line.Text, " ", "")); {
	case strings.Contains(text, "(XY..XY)"):
		*f = jcampPairs
	case strings.Contains(text, "(X++(Y..Y))"):
		*f = jcampRuns
	}
}
