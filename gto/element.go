package gto

import (
	"strconv"
	"strings"
)

// Element is an atomic number.
type Element int

const symbols = `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr
Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu
Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr
Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`

const names = `hydrogen helium lithium beryllium boron carbon nitrogen oxygen fluorine neon
sodium magnesium aluminium silicon phosphorus sulfur chlorine argon potassium calcium
scandium titanium vanadium chromium manganese iron cobalt nickel copper zinc
gallium germanium arsenic selenium bromine krypton rubidium strontium yttrium zirconium
niobium molybdenum technetium ruthenium rhodium palladium silver cadmium indium tin
antimony tellurium iodine xenon caesium barium lanthanum cerium praseodymium neodymium
promethium samarium europium gadolinium terbium dysprosium holmium erbium thulium ytterbium
lutetium hafnium tantalum tungsten rhenium osmium iridium platinum gold mercury
thallium lead bismuth polonium astatine radon francium radium actinium thorium
protactinium uranium neptunium plutonium americium curium berkelium californium einsteinium fermium
mendelevium nobelium lawrencium rutherfordium dubnium seaborgium bohrium hassium meitnerium darmstadtium
roentgenium copernicium nihonium flerovium moscovium livermorium tennessine oganesson`

var (
	elementSymbols = strings.Fields(symbols)
	elementNames   = strings.Fields(names)
	elementByWord  = indexElements()
)

func indexElements() map[string]Element {
	index := map[string]Element{"aluminum": 13, "sulphur": 16, "cesium": 55}
	for i, symbol := range elementSymbols {
		for _, word := range []string{strings.ToLower(symbol), elementNames[i], strconv.Itoa(i + 1)} {
			index[word] = Element(i + 1)
		}
	}
	return index
}

// ParseElement returns the element with a symbol, English name or atomic number, in any letter case.
func ParseElement(word string) (Element, bool) {
	e, ok := elementByWord[strings.ToLower(word)]
	return e, ok
}

func (e Element) exists() bool { return e >= 1 && int(e) <= len(elementSymbols) }

// String returns the element's symbol.
func (e Element) String() string {
	if !e.exists() {
		return "Z=" + strconv.Itoa(int(e))
	}
	return elementSymbols[e-1]
}

// Name returns the element's English name in lower case.
func (e Element) Name() string {
	if !e.exists() {
		return e.String()
	}
	return elementNames[e-1]
}

var nobleGases = [...]Element{2, 10, 18, 36, 54, 86, 118}

// gasBefore returns the last noble gas that is lighter than e, or 0.
func (e Element) gasBefore() Element {
	var before Element
	for _, gas := range nobleGases {
		if gas < e {
			before = gas
		}
	}
	return before
}
