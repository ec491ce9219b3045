package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"gridbse/internal/fault"
)

// value is a flag's value whose errors say what to give instead.
// String returns text that Set accepts, or nothing while the value is unset.
type value struct {
	kind string // stands for the value in the help
	get  func() string
	set  func(string) error
}

func (v value) Type() string          { return v.kind }
func (v value) String() string        { return v.get() }
func (v value) Set(text string) error { return v.set(strings.TrimSpace(text)) }

// parsed binds a variable, whose zero value means unset, to a parser.
func parsed[T comparable](p *T, kind string, parse func(string) (T, error)) value {
	get := func() string {
		var unset T
		if *p == unset {
			return ""
		}
		return fmt.Sprint(*p)
	}
	return value{kind, get, func(text string) (err error) {
		*p, err = parse(text)
		return err
	}}
}

// choice takes one of a few words, in any letter case.
func choice[T ~string](p *T, allowed ...T) value {
	words := make([]string, len(allowed))
	for i, a := range allowed {
		words[i] = string(a)
	}
	return parsed(p, strings.Join(words, "|"), func(text string) (T, error) {
		for _, a := range allowed {
			if strings.EqualFold(text, string(a)) {
				return a, nil
			}
		}
		return "", fmt.Errorf("choose from %s", strings.Join(words, ", "))
	})
}

// counting takes a whole number from 1 up.
func counting(p *int) value {
	return parsed(p, "N", func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n < 1 {
			return 0, errors.New("give a whole number, at least 1")
		}
		return n, nil
	})
}

// positive takes a finite number above 0.
func positive(p *float64) value {
	return parsed(p, "X", func(text string) (float64, error) {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !(x > 0) || math.IsInf(x, 0) {
			return 0, errors.New("give a number above 0, such as 1e-3")
		}
		return x, nil
	})
}

// byteSize takes a size such as 800MB or 1.5GiB.
func byteSize(p *int64) value {
	return parsed(p, "SIZE", func(text string) (int64, error) {
		n, err := humanize.ParseBytes(text)
		if err != nil || n == 0 || n > math.MaxInt64 {
			return 0, errors.New("give a size such as 800MB or 4GiB")
		}
		return int64(n), nil
	})
}

// fileName takes a path. An empty one takes back what the environment or a config file says.
func fileName(p *string) value {
	return parsed(p, "FILE", func(text string) (string, error) { return text, nil })
}

// optionalInteger leaves *p nil until it is given.
func optionalInteger(p **int) value {
	get := func() string {
		if *p == nil {
			return ""
		}
		return strconv.Itoa(**p)
	}
	return value{"N", get, func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil {
			return errors.New("give a whole number")
		}
		*p = &n
		return nil
	}}
}

// invalidValue words the failure to set a flag from place, such as "--states" or "GRIDBSE_STATES".
func invalidValue(place, text string, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if ok {
		err = invalid.Unwrap()
	}
	if _, number := errors.AsType[*strconv.NumError](err); ok && number {
		if err = errors.New("give a number"); invalid.GetFlag().Value.Type() == "bool" {
			err = errors.New("give true or false")
		}
	}
	return fault.Input("%s cannot be %q; %w", place, text, err)
}
