package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

// ORCA's atoms stand between "* xyz charge multiplicity" and "*", or in a %coords block.
var (
	// orcaMarks joins to a label the fragment or ghost mark that may stand apart from it.
	orcaMarks  = regexp.MustCompile(`\s*\(\s*\d+\s*\)|\s+(:)`)
	orcaSyntax = syntax{
		comment: regexp.MustCompile(`#[^#]*#?`),
		prepare: func(text string) string { return orcaMarks.ReplaceAllString(strings.ReplaceAll(text, ";", " "), "$1") },
	}
	orcaStar   = regexp.MustCompile(`(?i)^\*\s*(xyz|int|internal|gzmt|(?:xyz|gzmt|pdb)file)\b(.*)`)
	orcaCoords = regexp.MustCompile(`(?i)^%\s*coords\b`)
	orcaUnit   = regexp.MustCompile(`(?i)^!.*\b(bohrs?|angs)\b|\bunits?[ =]+(bohrs?|angs)`)
	orcaGhosts = regexp.MustCompile(`(?i)\bghostfrags\b`)
	orcaPoints = regexp.MustCompile(`(?i)^%\s*pointcharges`)
)

func isORCA(file textfile.File) bool { return anyLine(file, orcaStar) || anyLine(file, orcaCoords) }

func readORCA(lines []textfile.Line) ([]*Frame, error) {
	var frames []*Frame
	unit := known(Angstrom)
	for _, lines := range splitJobs(lines, hasKeyword("$new_job")) {
		if i := find(lines, 0, matching(orcaGhosts)); i < len(lines) {
			return nil, lines[i].Errorf("GhostFrags is not read; mark each ghost atom with a colon, as in O:")
		}
		if named := readORCAUnit(lines); named.Known {
			unit = named
		} else if unit.Value == Bohr {
			unit.Err = lines[0].Errorf("an earlier job is in bohr, and this one names no unit; give --units")
		}
		parameters, err := orcaParameters(lines)
		if err != nil {
			return nil, err
		}
		points := find(lines, 0, matching(orcaPoints))
		for i := 0; i < len(lines); i++ {
			f := &Frame{Unit: unit}
			f.noteUnused(lines[i], "the lines with ! and %")
			z := &zmatrix{variables: parameters}
			switch m := orcaStar.FindStringSubmatch(lines[i].Text); {
			case m != nil && strings.HasSuffix(strings.ToLower(m[1]), "file") && len(frames) > 0:
				frames[len(frames)-1].warn(lines[i], "this later job takes its geometry from another file, and is left out with its charge and multiplicity")
			case m != nil:
				i, err = f.readORCAStar(z, lines, i, strings.ToLower(m[1]), words(m[2]))
			case orcaCoords.MatchString(lines[i].Text):
				i, err = f.readORCACoords(z, lines, i)
			}
			if err != nil {
				return nil, err
			}
			if points < len(lines) {
				f.warnEnvironment(lines[points])
			}
			if len(f.Atoms) > 0 || f.atomsFile.path != "" {
				frames = append(frames, f)
			}
		}
	}
	return frames, nil
}

func readORCAUnit(lines []textfile.Line) (unit Declared[Unit]) {
	for _, line := range lines {
		if m := orcaUnit.FindStringSubmatch(line.Text); m != nil {
			unit.declare(unitNamed(m[1]+m[2]), line, "units")
		}
	}
	return unit
}

// orcaParameters reads %paras or the pardef of %coords, whose names stand in braces among the coordinates.
func orcaParameters(lines []textfile.Line) (map[string]float64, error) {
	var z zmatrix
	start := find(lines, 0, hasKeyword("%paras", "pardef"))
	for _, line := range lines[start:find(lines, start, func(line textfile.Line) bool { return strings.HasSuffix(strings.ToLower(line.Text), "end") })] {
		switch {
		case isBlank(line), len(line.Fields) == 1 && line.Number == lines[start].Number:
		case len(line.Fields) != 2:
			return nil, line.Errorf("a scan has many geometries; give each parameter one value, on a line of its own")
		default:
			if err := z.define(line, "{"+line.Fields[0]+"}", line.Fields[1]); err != nil {
				return nil, err
			}
		}
	}
	return z.variables, nil
}

// readORCAStar reads the block that opens at a line, and returns the index of the line that closes it.
func (f *Frame) readORCAStar(z *zmatrix, lines []textfile.Line, start int, kind string, rest []string) (int, error) {
	if strings.HasSuffix(kind, "file") {
		return start, f.readORCAFileLine(lines[start], kind, rest)
	}
	if err := f.readChargeAndSpin(lines[start], rest); err != nil {
		return 0, err
	}
	end := find(lines, start+1, func(line textfile.Line) bool { return strings.HasSuffix(line.Text, "*") })
	if end == len(lines) {
		return 0, lines[start].Errorf("no * closes these coordinates, so atoms may be missing; add a line with * after the last")
	}
	rows := slices.Clone(lines[start+1 : end+1])
	rows[len(rows)-1].Fields = words(strings.TrimSuffix(lines[end].Text, "*"))
	return end, f.readORCARows(z, lines[start], rows, kind)
}

// readORCAFileLine reads the charge, the multiplicity and the path that follow "* xyzfile".
func (f *Frame) readORCAFileLine(line textfile.Line, kind string, rest []string) error {
	if err := f.readChargeAndSpin(line, rest[:min(2, len(rest))]); err != nil {
		return err
	}
	if f.atomsFile.line = line; kind == "xyzfile" && len(rest) > 2 {
		f.atomsFile.path = strings.Trim(rest[2], `"*`)
	}
	if f.atomsFile.path == "" {
		return f.atomsElsewhere("the atoms are in another file")
	}
	return nil
}

// readORCACoords reads "%coords CTyp xyz Charge 0 Mult 1 coords ... end end", and returns the index of its last line.
func (f *Frame) readORCACoords(z *zmatrix, lines []textfile.Line, start int) (int, error) {
	var settings []string
	last := func() string { return settings[len(settings)-1] }
	value := func(key string) string {
		if i := slices.Index(settings, key); i >= 0 && i+1 < len(settings) {
			return settings[i+1]
		}
		return ""
	}
	var rows []textfile.Line
	for i := start; i < len(lines); i++ {
		settings = append(settings, words(strings.ToLower(orcaCoords.ReplaceAllString(lines[i].Text, "%")))...)
		switch {
		case last() == "pardef":
			i, settings = find(lines, i, hasKeyword("end")), append(settings, "read")
		case last() == "coords":
			end := find(lines, i+1, hasKeyword("end"))
			rows, i, settings = lines[i+1:end], end, append(settings, "read")
		case last() == "end" && rows == nil && value("charge")+value("mult") == "":
			return i, nil // it only sets the unit
		case last() == "end":
			if err := f.readChargeAndSpin(lines[start], []string{value("charge"), value("mult")}); err != nil {
				return 0, lines[start].Errorf("the block does not give both Charge and Mult as whole numbers; add them")
			}
			return i, f.readORCARows(z, lines[start], rows, value("ctyp"))
		}
	}
	return 0, lines[start].Errorf("no end closes this block, so atoms may be missing; add it")
}
