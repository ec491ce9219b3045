package formats

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

var (
	chargeInWords = regexp.MustCompile(`(?i)\b(?:charge|chrg)\b[a-z ,/]{0,24}[-+]?[1-9]|\b(?:xyz|int|gzmt) +[-+]?[1-9] +\d\b|[-+][1-9] +charge|\b[1-9][-+] +ion|\][2-9][-+]|\[\w+[-+][2-9]\]|^ *[-+][1-9] *$`)
	ionInWords    = regexp.MustCompile(`(?i)\b(?:di|tri|tetra)(?:anion|cation)\b`)
	spinInWords   = regexp.MustCompile(`(?i)\b(?:triplet|quintet|septet|(?:mult(?:iplicity)?|spin|uhf) +[2-9]|xyz +[-+]?\d +[2-9])\b`)
	// bohrInWords leaves out a unit of force, Eh/bohr, and a length, as in "1.4 bohr".
	bohrInWords = regexp.MustCompile(`(?i)(?:^|[^/\w ]|(?:^|[^\d ]) +)(?:bohrs?\b|units? +a\.?u\b)`)
	chargeInKey = regexp.MustCompile(`charge|chrg`)
	spinInKey   = regexp.MustCompile(`spin|multiplicit|unpaired|^ms?$`)
)

// doubtWords warns of text that speaks of a charge, a spin or a unit, where the file declares none.
func (f *Frame) doubtWords(line textfile.Line, pairs []pair) {
	free := withoutPairs(line.Text, pairs)
	strangeKey := func(key *regexp.Regexp, usual ...int) string {
		i := slices.IndexFunc(pairs, func(p pair) bool {
			n, ok := signedInteger(p.value)
			return ok && key.MatchString(p.key) && !slices.Contains(usual, n)
		})
		if i < 0 {
			return ""
		}
		return pairs[i].text
	}
	if words := cmp.Or(chargeInWords.FindString(free), ionInWords.FindString(line.Text), strangeKey(chargeInKey, 0)); words != "" && !f.Charge.Known {
		f.Charge.Doubt = line.Sprintf("the comment says %s, but the molecule is taken as neutral; write charge=N, or give --charge", textfile.Quote(words))
	}
	if words := cmp.Or(spinInWords.FindString(line.Text), strangeKey(spinInKey, 0, 1)); words != "" && !f.Multiplicity.Known {
		f.Multiplicity.Doubt = line.Sprintf("the comment says %s, but the ground state is computed as a closed shell; write multiplicity=N, or give --multiplicity", textfile.Quote(words))
	}
	if w := line.Fields; len(w) == 3 && isLetter(w[0][0]) && !f.Charge.Known && !f.Multiplicity.Known { // a name, and then two integers
		if charge, multiplicity, _, ok := leadingIntegers(textfile.Line{Fields: w[1:]}); ok && (f.electrons(charge)+multiplicity)%2 != 0 && (charge != 0 || multiplicity > 1) {
			f.Charge.Doubt = line.Sprintf("%s may end in a charge and a multiplicity, but they are not used; give --charge, and --multiplicity for an open shell", textfile.Quote(line.Text))
		}
	}
	if !f.Unit.Known && bohrInWords.MatchString(line.Text) {
		f.Unit.Doubt = line.Sprintf("the comment mentions bohr, but the coordinates are read in ångström; give --units bohr or --units angstrom")
	}
}

// doubtTrailer warns of declarations below the atoms. They are not used, as they may be the next frame's title.
func (f *Frame) doubtTrailer(trailer []textfile.Line) {
	if i := slices.IndexFunc(trailer, func(line textfile.Line) bool { return cellVector.MatchString(line.Fields[0]) }); i >= 0 {
		f.warnPeriodic(trailer[i])
	}
	for _, line := range trailer {
		below, pairs := Frame{Atoms: f.Atoms}, pairsOf(line.Text)
		below.readCharge(line, pairs)
		below.readSpin(line, pairs)
		below.doubtWords(line, pairs)
		doubt := line.Sprintf("%s stands below the atoms and is not used; move it to the comment line, or give --", textfile.Quote(strings.TrimSpace(line.Text)))
		if !f.Charge.Known && (below.Charge.Value != 0 || below.Charge.Doubt != "") {
			f.Charge.Doubt = doubt + "charge"
		}
		if !f.Multiplicity.Known && (below.Multiplicity.Value > 1 || below.Multiplicity.Doubt != "") {
			f.Multiplicity.Doubt = doubt + "multiplicity"
		}
		if !f.Unit.Known && below.Unit.Doubt != "" {
			f.Unit.Doubt = doubt + "units"
		}
	}
}
