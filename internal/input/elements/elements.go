// Package elements is the periodic table: symbols, names and covalent radii by atomic number.
package elements

import (
	"slices"
	"strconv"
	"strings"
)

// Last is the highest atomic number.
const Last = 118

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
	symbolOf = strings.Fields(symbols)
	nameOf   = strings.Fields(names)
	byWord   = index()
)

func index() map[string]int {
	index := map[string]int{"aluminum": 13, "sulphur": 16, "cesium": 55}
	for i, provisional := range strings.Fields("uun uuu uub uut uuq uup uuh uus uuo") { // still in libraries of basis sets
		index[provisional] = 110 + i
	}
	for i, symbol := range symbolOf {
		for _, word := range []string{strings.ToLower(symbol), nameOf[i], strconv.Itoa(i + 1)} {
			index[word] = i + 1
		}
	}
	return index
}

// Parse returns the atomic number of a symbol, English name or number, in any letter case.
func Parse(word string) (int, bool) {
	z, ok := byWord[strings.ToLower(word)]
	return z, ok
}

// Exists reports whether z is an atomic number.
func Exists(z int) bool { return z >= 1 && z <= Last }

// Symbol returns an element's symbol.
func Symbol(z int) string {
	if !Exists(z) {
		return "Z=" + strconv.Itoa(z)
	}
	return symbolOf[z-1]
}

// Name returns an element's English name in lower case.
func Name(z int) string {
	if !Exists(z) {
		return Symbol(z)
	}
	return nameOf[z-1]
}

var nobleGases = [...]int{2, 10, 18, 36, 54, 86, 118}

// IsNobleGas reports whether an element closes a period.
func IsNobleGas(z int) bool { return slices.Contains(nobleGases[:], z) }

// GasBefore returns the last noble gas that is lighter than z, or 0.
func GasBefore(z int) int {
	before := 0
	for _, gas := range nobleGases {
		if gas < z {
			before = gas
		}
	}
	return before
}

// Period returns an element's row of the periodic table.
func Period(z int) int { return slices.Index(nobleGases[:], GasBefore(z)) + 2 }

// IsTransitionMetal reports whether an element lies in the d or f block.
func IsTransitionMetal(z int) bool {
	return z >= 21 && z <= 30 || z >= 39 && z <= 48 || z >= 57 && z <= 80 || z >= 89 && z <= 112
}

// covalentRadii holds hydrogen to curium in ångström, after Cordero et al., Dalton Trans. 2008, 2832.
var covalentRadii = [...]float64{
	0.31, 0.28,
	1.28, 0.96, 0.84, 0.76, 0.71, 0.66, 0.57, 0.58,
	1.66, 1.41, 1.21, 1.11, 1.07, 1.05, 1.02, 1.06,
	2.03, 1.76, 1.70, 1.60, 1.53, 1.39, 1.39, 1.32, 1.26, 1.24, 1.32, 1.22, 1.22, 1.20, 1.19, 1.20, 1.20, 1.16,
	2.20, 1.95, 1.90, 1.75, 1.64, 1.54, 1.47, 1.46, 1.42, 1.39, 1.45, 1.44, 1.42, 1.39, 1.39, 1.38, 1.39, 1.40,
	2.44, 2.15, 2.07, 2.04, 2.03, 2.01, 1.99, 1.98, 1.98, 1.96, 1.94, 1.92, 1.92, 1.89, 1.90, 1.87, 1.87,
	1.75, 1.70, 1.62, 1.51, 1.44, 1.41, 1.36, 1.36, 1.32, 1.45, 1.46, 1.48, 1.40, 1.50, 1.50,
	2.60, 2.21, 2.15, 2.06, 2.00, 1.96, 1.90, 1.87, 1.80, 1.69,
}

// CovalentRadius returns an element's radius in ångström. Past curium it is curium's.
func CovalentRadius(z int) float64 { return covalentRadii[min(z, len(covalentRadii))-1] }
