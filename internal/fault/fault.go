// Package fault classifies errors by who can mend them, which decides the exit code.
// An error of neither class is a fault of the system or the program.
package fault

import (
	"errors"
	"fmt"
	"math"
)

var (
	// ErrInput marks bad input, or input past a stated limit.
	ErrInput = errors.New("bad input")
	// ErrNumerical marks a failure to converge, or an unstable reference.
	ErrNumerical = errors.New("numerical failure")
)

// classed is an error that matches its class in errors.Is but prints only its own text.
type classed struct {
	error
	class error
}

func (c classed) Unwrap() []error { return []error{c.error, c.class} }

// Input formats an error of class ErrInput: one line with place, cause and remedy.
func Input(format string, args ...any) error {
	return classed{fmt.Errorf(format, args...), ErrInput}
}

// Numerical formats an error of class ErrNumerical: one line with cause and remedy.
func Numerical(format string, args ...any) error {
	return classed{fmt.Errorf(format, args...), ErrNumerical}
}

// Finite returns an error that names the stage if any value is a NaN or an infinity.
func Finite(stage string, values ...[]float64) error {
	for _, v := range values {
		for _, x := range v {
			if !(math.Abs(x) <= math.MaxFloat64) {
				return Numerical("the %s stage produced %v; check the geometry and the basis for extreme values, or try --accuracy tight", stage, x)
			}
		}
	}
	return nil
}
