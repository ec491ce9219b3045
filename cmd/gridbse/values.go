package main

import (
	"errors"
	"strconv"

	"github.com/spf13/pflag"

	"gridbse/internal/fault"
)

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
