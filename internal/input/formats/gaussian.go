package formats

import (
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/elements"
	"gridbse/internal/input/textfile"
)

// A Gaussian job is Link 0 lines (%), the route (#), a title, the charge and multiplicity, the
// atoms and their variables. Empty lines part the sections, and --Link1-- parts the jobs.
var (
	gaussianSyntax = syntax{comment: regexp.MustCompile(`!.*`)}
	gaussianUnits  = regexp.MustCompile(`(?i)\bunits?\s*(?:=?\s*\(([^)]*)\)|[= ]\s*(\w+))`)
	// gaussianStored matches a route that takes the geometry from a checkpoint file.
	gaussianStored = regexp.MustCompile(`(?i)\bgeom\w*\s*=?\s*(?:\([^)]*)?(?:check|chk|allch)`)
	gaussianPath   = regexp.MustCompile(`(?i)\b(?:qst[23]|scan)\b`)
	// nuclearOptions is the list in C(Iso=13,Fragment=2).
	nuclearOptions = regexp.MustCompile(`\([^)]*\)`)
	// symbolAndTag is a one-letter symbol with a tag of letters, as in Ha.
	symbolAndTag = regexp.MustCompile(`^[A-Za-z][A-Za-z\d]+$`)
)

func isGaussian(file textfile.File) bool {
	file.Text = head(file)
	lines, err := gaussianSyntax.statements(file)
	first := find(lines, 0, func(line textfile.Line) bool { return !isBlank(line) && line.Text[0] != '%' })
	if err != nil || first == len(lines) || !isRoute(lines[first]) {
		return false
	}
	return findChargeLine(lines, first) < len(lines) || slices.ContainsFunc(lines[first:find(lines, first, isBlank)], matching(gaussianStored))
}

func isRoute(line textfile.Line) bool { return strings.HasPrefix(line.Text, "#") }

// findChargeLine finds pairs of integers that atoms follow. Fragments and layers add pairs after the molecule's own.
func findChargeLine(lines []textfile.Line, route int) int {
	isPairs := func(line textfile.Line) bool {
		return len(line.Fields) >= 2 && len(line.Fields)%2 == 0 && !slices.ContainsFunc(line.Fields, func(w string) bool { return !textfile.IsPlainInteger(w) })
	}
	isFilled := func(line textfile.Line) bool { return !isBlank(line) }
	i := find(lines[:min(len(lines), route+maxHeading)], route, isPairs)
	if i == min(len(lines), route+maxHeading) {
		return len(lines)
	}
	if next := find(lines, i+1, isFilled); next > i+1 && next < len(lines) && isPairs(lines[next]) {
		return next // the first was the title
	}
	return i
}

func readGaussian(lines []textfile.Line) ([]*Frame, error) {
	var frames []*Frame
	for _, lines := range splitJobs(lines, hasKeyword("--link1--")) {
		start := find(lines, 0, isRoute)
		if start == len(lines) {
			continue
		}
		chargeAt := findChargeLine(lines, start)
		titleAt := min(find(lines, start, isBlank), chargeAt)
		route := joinText(lines[start:titleAt])
		switch stored := gaussianStored.MatchString(route); {
		case stored && len(frames) > 0:
			frames[len(frames)-1].warn(lines[start], "this later job takes its geometry from a checkpoint file, and is left out with its charge and multiplicity")
			continue
		case stored:
			return nil, lines[start].Errorf("the route takes the geometry from a checkpoint file; give the output of the job that made it")
		case chargeAt == len(lines):
			return nil, lines[start].Errorf("no line with the charge and multiplicity follows this route; write one, such as 0 1, above the atoms")
		}
		f := &Frame{Comment: joinText(lines[titleAt:chargeAt]), Unit: known(Angstrom)}
		f.noteUnused(lines[start], "the route line")
		if gaussianPath.MatchString(route) {
			f.warn(lines[start], "the route asks for a path or a scan; only its first structure is computed")
		}
		if err := f.readGaussianMolecule(lines[chargeAt:], f.readGaussianUnits(route)); err != nil {
			return nil, err
		}
		frames = append(frames, f)
	}
	return frames, nil
}

func joinText(lines []textfile.Line) string {
	var texts []string
	for _, line := range lines {
		texts = append(texts, line.Text)
	}
	return strings.TrimSpace(strings.Join(texts, " "))
}

func (f *Frame) readGaussianUnits(route string) (radians bool) {
	for _, m := range gaussianUnits.FindAllStringSubmatch(strings.ToLower(route), -1) {
		for _, word := range words(m[1] + m[2]) {
			if unitNamed(word) != "" {
				f.Unit.Value = unitNamed(word)
			}
			radians = radians || strings.HasPrefix(word, "rad")
		}
	}
	return radians
}

var isVariablesHeading = hasKeyword("variables:", "constants:", "variables", "constants")

func (f *Frame) readGaussianMolecule(lines []textfile.Line, radians bool) error {
	if err := f.readChargeAndSpin(lines[0], lines[0].Fields[:2]); err != nil {
		return err
	}
	z := zmatrix{radians: radians}
	i := find(lines, 1, func(line textfile.Line) bool { return !isBlank(line) })
	periodic := false
	for ; i < len(lines) && !isBlank(lines[i]) && !isVariablesHeading(lines[i]); i++ {
		if keyword(lines[i]) != "tv" {
			if err := z.addGaussianRow(lines[i]); err != nil {
				return err
			}
		} else if !periodic {
			periodic = true
			f.warnPeriodic(lines[i])
		}
	}
	if next := find(lines, i, func(line textfile.Line) bool { return !isBlank(line) }); next < len(lines) {
		if w := lines[next].Fields; len(w) >= 4 && isLetter(w[0][0]) && (allDecimals(w[len(w)-3:]) || len(w) == 7 && countNumbers(w) == 6) {
			return lines[next].Errorf("an atom follows the empty line that ends the molecule; remove one of the two")
		}
	}
	if err := z.readGaussianVariables(lines[i:]); err != nil {
		return err
	}
	var err error
	f.Atoms, err = z.atoms(lines[0])
	return err
}

func allDecimals(words []string) bool {
	return !slices.ContainsFunc(words, func(w string) bool { return !textfile.IsNumber(w) || !strings.Contains(w, ".") })
}

// addGaussianRow reads Element[-Type[-Charge]][(options)] [freeze code] position [ONIOM layer and link].
func (z *zmatrix) addGaussianRow(line textfile.Line) error {
	if strings.Contains(strings.ToLower(line.Text), "znuc") {
		return line.Errorf("ZNuc changes a nuclear charge, which gridbse cannot do; remove it")
	}
	w := words(nuclearOptions.ReplaceAllString(line.Text, ""))
	if len(w) == 0 {
		return line.Errorf("%s is not an atom; correct or remove it", textfile.Quote(line.Text))
	}
	for end := 4; end < min(len(w), 9); end++ {
		if slices.Contains([]string{"H", "M", "L"}, strings.ToUpper(w[end])) && (end == 8 || allDecimals(w[end-3:end])) {
			w = w[:end]
		}
	}
	if len(w) == 5 && (w[1] == "0" || w[1] == "-1") {
		w = slices.Delete(w, 1, 2)
	}
	label, atomType, _ := strings.Cut(w[0], "-")
	switch _, known := elements.Parse(label); {
	case w[0] == "-1":
		w[0] = "X"
	case strings.HasPrefix(strings.ToLower(atomType), "bq"):
		w[0] = label + "-Bq"
	case known:
		w[0] = label
	case !isLabel(label) && !bareGhost.MatchString(label) && !dummyLabel.MatchString(label) && symbolAndTag.MatchString(label) && len(w) != 2:
		return z.addTagged(line, w)
	}
	return z.add(line, w)
}

// addTagged takes an atom whose label is a symbol and any letters after it. A symbol of two letters wins.
func (z *zmatrix) addTagged(line textfile.Line, words []string) error {
	for n := 2; n > 0; n-- {
		if element, ok := elements.Parse(words[0][:n]); ok {
			return z.addRow(zrow{Atom{Element: element}.at(line, words[0]), false, words[1:]})
		}
	}
	return z.add(line, words)
}

// readGaussianVariables reads the variables and the constants. Later sections, such as
// constraints or a basis set, can look like them, so it takes only names that are still wanted.
func (z *zmatrix) readGaussianVariables(lines []textfile.Line) error {
	wanted := map[string]bool{}
	for _, row := range z.rows {
		for k, word := range row.values {
			if (len(row.values) == 3 || k%2 == 1) && !textfile.IsNumber(word) {
				wanted[strings.ToLower(strings.TrimLeft(word, "+-"))] = true
			}
		}
	}
	for _, line := range lines {
		if isBlank(line) && len(z.variables) >= len(wanted) {
			break
		}
		if wanted[keyword(line)] && len(line.Fields) > 1 {
			if err := z.define(line, line.Fields[0], line.Fields[1]); err != nil {
				return err
			}
		}
	}
	return nil
}
