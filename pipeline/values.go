package pipeline

import (
	"errors"
	"strconv"
	"strings"

	"gridbse/internal/input/flagvalue"
	"gridbse/internal/physics/xc"
)

func parseBasis(text string) (string, error) {
	if text == "" {
		return "", errors.New("give a name from gridbse basis list, or a file")
	}
	return text, nil
}

func parseStart(text string) (string, error) {
	f, err := xc.Parse(text)
	return f.Name, err
}

func (o *Options) frozenValue() flagvalue.Value {
	get := func() string {
		if o.FrozenCore {
			return "core"
		}
		return strconv.Itoa(o.Frozen)
	}
	return flagvalue.New("N|core", get, func(text string) (err error) {
		if o.FrozenCore = strings.EqualFold(text, "core"); o.FrozenCore {
			return nil
		}
		if o.Frozen, err = flagvalue.WholeNumber(text); err != nil || o.Frozen < 0 {
			return errors.New("give a number of orbitals, or core")
		}
		return nil
	})
}
