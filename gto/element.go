package gto

import "gridbse/internal/input/elements"

// Element is an atomic number.
type Element int

// ParseElement returns the element with a symbol, English name or atomic number, in any letter case.
func ParseElement(word string) (Element, bool) {
	z, ok := elements.Parse(word)
	return Element(z), ok
}

// String returns the element's symbol.
func (e Element) String() string { return elements.Symbol(int(e)) }

// Name returns the element's English name in lower case.
func (e Element) Name() string { return elements.Name(int(e)) }
