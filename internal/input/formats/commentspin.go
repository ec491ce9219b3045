package formats

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"gridbse/internal/input/textfile"
)

var (
	multiplicityKey = regexp.MustCompile(`^(?:spin|mol|molecular|total)?(?:multiplicity|multi?p?|2s\+1)$`)
	unpairedKey     = regexp.MustCompile(`^(?:uhf|nopen|2s|(?:n|num)?unpaired(?:electrons)?|(?:total|tot)?magmom)$`)
	spinKey         = regexp.MustCompile(`^(?:total|tot)?spin$`)
	spinNames       = []string{"singlet", "doublet", "triplet", "quartet", "quintet", "sextet", "septet", "octet"}
)

func (f *Frame) readSpin(line textfile.Line, pairs []pair) {
	for _, p := range pairs {
		multiplicity, declares := f.multiplicityOf(p)
		switch {
		case !declares:
		case multiplicity < 1:
			f.Multiplicity.Err = line.Errorf("%s gives no multiplicity; write multiplicity=N, or give --multiplicity", textfile.Quote(p.text))
		default:
			f.Multiplicity.declare(multiplicity, line, "multiplicity")
			if p.key == "s" && multiplicity > 1 {
				f.Multiplicity.Doubt = line.Sprintf("%s is read as the total spin, multiplicity %d; give --multiplicity to confirm or change that", textfile.Quote(p.text), multiplicity)
			}
		}
	}
}

// highestSpin is that of gadolinium's 4f⁷5d¹. A larger S is an entropy or a step.
const highestSpin = 4

// multiplicityOf returns what a pair declares, and 0 for a declaration that cannot be read.
func (f *Frame) multiplicityOf(p pair) (multiplicity int, declares bool) {
	value := strings.ToLower(p.value)
	x, isNumber := textfile.Number(value)
	if twice, isHalf := strings.CutSuffix(value, "/2"); isHalf {
		x, isNumber = textfile.Number(twice)
		x /= 2
	}
	n, isWhole := whole(math.Abs(x), sumTolerance)
	twiceS, isHalves := whole(2*x, 0)
	named, fits := slices.Index(spinNames, value)+1, func(m int) bool { return (f.electrons(f.Charge.Value)+m)%2 != 0 }
	switch isSpin := spinKey.MatchString(p.key); {
	case p.key == "s":
		return twiceS + 1, isNumber && isHalves && x >= 0 && x <= highestSpin && fits(twiceS+1)
	case unpairedKey.MatchString(p.key) && isNumber && isWhole:
		return n + 1, n > 0 || fits(1)
	case unpairedKey.MatchString(p.key):
		return 0, isNumber // uhf=true names a method
	case !isSpin && !multiplicityKey.MatchString(p.key):
		return 0, false
	case !isNumber || x < 0:
		return named, true
	case isSpin && isHalves && !isWhole:
		return twiceS + 1, true
	case !isWhole:
		return 0, true
	case isSpin && !fits(n): // some programs mean 2S by "spin" and some 2S + 1; only one fits the electrons
		return n + 1, true
	}
	return n, n > 0
}
