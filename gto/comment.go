package gto

import (
	"regexp"
	"strings"

	"gridbse/internal/input/textfile"
)

// keyPattern matches key=value or key: value, where no longer key ends in this one.
func keyPattern(keys string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[^\w-])(?:` + keys + `)["']*\s*[=:]\s*["']*((?:[^\s,;"')\]}|]|,\d)*)`)
}

var (
	chargeKey       = keyPattern(`(?:total|tot|net|molecular|formal)?[_-]?charge|chrg|chg`)
	multiplicityKey = keyPattern(`(?:spin|molecular)?[_-]?(?:multiplicity|mult)|spin`)
	unpairedKey     = keyPattern(`uhf|unpaired(?:_electrons)?`)
	unitKey         = keyPattern(`(?:length_)?units?`)
	periodicKey     = regexp.MustCompile(`(?i)\bpbc\s*=[\s"'\[]*((?:(?:true|false|[tf01])\b[\s,;"']*){1,3})`)
	latticeKey      = regexp.MustCompile(`(?i)\blattice\s*=`)
	chargeInWords   = regexp.MustCompile(`(?i)\bcharge\s+(?:of\s+|is\s+)?[-+]?[1-9]|^\s*[-+][1-9] +1\b|\b(?:di|tri)(?:anion|cation)\b`)
	spinInWords     = regexp.MustCompile(`(?i)\b(?:triplet|quintet|mult(?:iplicity)?\s+[2-9])\b`)
	bohrInWords     = regexp.MustCompile(`(?i)(?:^|[^/\w ]|(?:^|[^\d ]) +)bohrs?\b`) // but not a length, as in "1.4 bohr"
)

// readComments takes the charge, spin, unit and cell from the text around the atoms.
func (f *frame) readComments(b *xyzBlock) {
	var texts []string
	var charges []int
	periodic := b.trailer
	if len(b.count.Fields) == 2 {
		f.unit = unitNamed(b.count.Fields[1])
	}
	for _, line := range append([]textfile.Line{b.count}, b.heading...) {
		if text := strings.TrimSpace(line.Text); text != "" && line.Number != b.count.Number {
			texts = append(texts, text)
		}
		charges = f.readCharge(line, charges)
		f.readSpin(line)
		f.readUnit(line)
		m := periodicKey.FindStringSubmatch(line.Text)
		if m == nil && latticeKey.MatchString(line.Text) || m != nil && strings.ContainsAny(m[1], "Tt1") {
			periodic = line
		}
	}
	f.comment = strings.Join(texts, " ")
	if periodic.Number > 0 {
		f.warnings = append(f.warnings, periodic.Sprintf("the periodic cell is ignored, and the molecule is computed in vacuum; check that no bond crosses the cell's faces"))
	}
}

// chargeAndSpin reads a line of just two small integers, as in Gaussian's and Psi4's input.
func chargeAndSpin(line textfile.Line) (charge, multiplicity int, ok bool) {
	f := line.Fields
	if len(f) == 1 {
		f = strings.Split(f[0], ",")
	}
	if len(f) != 2 || !textfile.IsPlainInteger(f[0]) || len(f[1]) != 1 {
		return 0, 0, false
	}
	charge, _ = textfile.Integer(f[0])
	multiplicity, _ = textfile.Integer(f[1])
	return charge, multiplicity, charge > -10 && charge < 10 && multiplicity > 0
}

// readCharge adds the charges that a line declares to those declared before it.
func (f *frame) readCharge(line textfile.Line, charges []int) []int {
	for _, m := range chargeKey.FindAllStringSubmatch(line.Text, -1) {
		value := strings.TrimSuffix(m[1], ".")
		if n := len(value) - 1; n > 0 && (value[n] == '-' || value[n] == '+') { // 2-, as chemists write it
			value = value[n:] + value[:n]
		}
		charge, ok := textfile.Integer(value)
		if !ok {
			f.chargeError = line.Errorf("the charge %s is not a whole number; correct it, or give --charge", textfile.Quote(m[1]))
		}
		charges = append(charges, charge)
	}
	if charge, _, ok := chargeAndSpin(line); ok {
		charges = append(charges, charge)
		if charge != 0 {
			f.chargeDoubt = line.Sprintf("%s is read as charge and multiplicity; give --charge to confirm or change that", textfile.Quote(line.Text))
		}
	}
	if words := chargeInWords.FindString(line.Text); words != "" && len(charges) == 0 {
		f.chargeDoubt = line.Sprintf("the comment says %s, but the molecule is taken as neutral; write charge=N, or give --charge", textfile.Quote(words))
	}
	for _, charge := range charges {
		if f.charge = charge; charge != charges[0] && f.chargeError == nil {
			f.chargeError = line.Errorf("the charge is given as %d and as %d; keep one, or give --charge", charges[0], charge)
		}
	}
	return charges
}

func (f *frame) readSpin(line textfile.Line) {
	declare := func(text string, n int, ok bool) {
		if f.multiplicity = n; !ok || n < 0 {
			f.spinError = line.Errorf("%s is no multiplicity; write multiplicity=N, or give --multiplicity", textfile.Quote(strings.TrimLeft(text, `,;"'(`)))
		}
	}
	for _, m := range multiplicityKey.FindAllStringSubmatch(line.Text, -1) {
		n, ok := textfile.Integer(m[1])
		if strings.EqualFold(m[1], "singlet") {
			n, ok = 1, true
		}
		declare(m[0], n, ok)
	}
	for _, m := range unpairedKey.FindAllStringSubmatch(line.Text, -1) {
		n, ok := textfile.Integer(m[1])
		declare(m[0], n+1, ok)
	}
	if _, multiplicity, ok := chargeAndSpin(line); ok {
		declare(line.Text, multiplicity, true)
	}
	if words := spinInWords.FindString(line.Text); words != "" && f.multiplicity == 0 {
		f.warnings = append(f.warnings, line.Sprintf("the comment says %s, but the ground state is computed as a closed shell", textfile.Quote(words)))
	}
}

func (f *frame) readUnit(line textfile.Line) {
	for _, m := range unitKey.FindAllStringSubmatch(line.Text, -1) {
		if unit := unitNamed(m[1]); unit != "" {
			f.unit = unit
		} else if name := strings.ToLower(m[1]); name == "nm" || name == "pm" {
			f.unitError = line.Errorf("the coordinates are declared in %s; convert them to ångström", name)
		}
	}
	if f.unit == "" && bohrInWords.MatchString(line.Text) {
		f.unitDoubt = line.Sprintf("the comment mentions bohr, but the coordinates are read in ångström; give --units bohr or --units angstrom")
	}
}

// unitNamed returns the unit of length that a word names, or "".
func unitNamed(word string) Unit {
	switch word = strings.ToLower(word); {
	case word == "bohr", word == "bohrs", word == "au", word == "a.u.":
		return Bohr
	case strings.HasPrefix(word, "ang"), strings.HasPrefix(word, "å"):
		return Angstrom
	}
	return ""
}
