package textfile

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Number reads a finite decimal number. Its mark is a point, or a comma between
// digits; its exponent starts with E, Fortran's D or Mathematica's *^.
func Number(field string) (float64, bool) {
	spelt := make([]byte, 0, 32)
	for i := 0; i < len(field); i++ {
		switch c := field[i]; {
		case isDigit(c), c == '.', c == '-', c == '+':
			spelt = append(spelt, c)
		case c == ',' && i > 0 && isDigit(field[i-1]) && i+1 < len(field) && isDigit(field[i+1]):
			spelt = append(spelt, '.')
		case i > 0 && strings.IndexByte("eEdD", c) >= 0:
			spelt = append(spelt, 'e')
		case strings.HasPrefix(field[i:], "*^"):
			spelt = append(spelt, 'e')
			i++
		default:
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(string(spelt), 64)
	return x, err == nil
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// IsNumber reports whether Number can read the field.
func IsNumber(field string) bool {
	_, ok := Number(field)
	return ok
}

// Integer reads a whole number, which may be spelt with decimals.
func Integer(field string) (int, bool) {
	x, ok := Number(field)
	if !ok || x != math.Trunc(x) || math.Abs(x) > 1<<53 {
		return 0, false
	}
	return int(x), true
}

// IsPlainInteger reports whether the field is digits and a sign, without a decimal mark.
func IsPlainInteger(field string) bool {
	_, err := strconv.Atoi(field)
	return err == nil
}

// grouped matches a number whose mark could separate thousands.
var grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// Numbers reads the numbers of one table. Where the table uses both decimal
// marks, it refuses a number such as 11,720, which has two readings.
type Numbers struct {
	seen     [2]bool   // a point, a comma
	doubtful [2]string // the last number whose mark could separate thousands
}

// Read returns the values of some fields of a line.
func (n *Numbers) Read(line Line, fields []string) ([]float64, error) {
	values := make([]float64, len(fields))
	for i, field := range fields {
		var ok bool
		if values[i], ok = Number(field); !ok {
			return nil, line.Errorf("%s is not a finite number; write it like -0.757 or 7.57e-1", Quote(field))
		}
		for k, mark := range []byte(".,") {
			at := strings.IndexByte(field, mark)
			n.seen[k] = n.seen[k] || at >= 0
			if at >= 0 && at == len(field)-4 && grouped.MatchString(field) {
				n.doubtful[k] = field
			}
		}
	}
	for k, field := range n.doubtful {
		if field != "" && n.seen[1-k] {
			return nil, line.Errorf("the file mixes decimal points and commas, so %s has two readings; use one mark, and none for thousands", field)
		}
	}
	return values, nil
}
