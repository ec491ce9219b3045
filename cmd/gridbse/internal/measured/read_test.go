package measured

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gridbse/internal/fault"
	"gridbse/internal/testkit/compare"
	"gridbse/internal/testkit/must"
)

func flat(points []Point) (numbers []float64) {
	for _, p := range points {
		numbers = append(numbers, p.EV, p.Value)
	}
	return numbers
}

// forms holds one spectrum, as instruments, databases and spreadsheets save it.
var forms = map[string]string{
	"bare nm":        "200 0.1\n250 1\n400 0.01\n",
	"bare eV":        "3.0996 0.01\n4.9594 1\n6.1992 0.1\n",
	"CSV":            "\ufeffWavelength (nm),Abs,\r\n400,0.01,\r\n250,1,\r\n200,0.1,\r\n\r\nScan rate 600\r\n1 2\r\n",
	"remarks":        "nm,A,Remarks\n200,0.1,checked\n250,1.0,\n400,0.01,checked\n",
	"whole numbers":  "200,0.1\n250,1\n400,0.01\n",
	"decimal commas": "Probe 3\nWellenlänge [nm];Extinktion\n200,0;0,1\n250,0;1\n;\n400,0;1,0E-2\n",
	"quoted":         "\"E / eV\",\"ε (L mol-1 cm-1)\"\n\"3,0996\",\"0,01\"\n\"4,9594\",\"1\"\n\"6,1992\",\"0,1\"\n",
	"two name lines": "Energy\tAbsorbance\neV\ta.u.\n4.9594\t1\n3.0996\t0.01\n# lamp change\n6.1992\t0.1\n",
	"a setting":      "Bandwidth 2 nm\n3.0996 0.01\n4.9594 1\n6.1992 0.1\n",
	"swapped":        "Absorbance,Wavelength (nm)\n0.1,200\n1.0,250\n0.01,400\n",
	"wavenumbers":    "# cm-1 A\n25000 0.01\n40000 1\n50000 0.1\n",
	"transmittance":  "nm,%T\n200,79.433\n250,10\n400,97.724\n",
	"a gap":          "nm A\n200 0.1\n225 ---\n250 1\n400 0.01\n",
	"instrument":     "TITLE\tdye\nXUNITS\tNANOMETERS\nYUNITS\tABSORBANCE\nFIRSTX\t400\nNPOINTS\t3\nXYDATA\n400\t0.01\n250\t1\n200\t0.1\n\n##### Extended Information\n[Comments]\n",
	"JCAMP pairs":    "##TITLE=dye\n##XUNITS=Wavelength (nm)\n##YUNITS=Logarithm epsilon\n##XYPOINTS=(XY..XY)\n200.0,-1.0 250.0,0.0\n400.0,-2.0\n##END=\n",
	"JCAMP runs":     "##XUNITS=NANOMETERS\n##XFACTOR=0.1\n##YFACTOR=0.01\n##XYDATA=(X++(Y..Y))\n2000 10 50\n2500 100 90\n4000 1\n##END=\n",
}

func TestEachFormGivesTheSameSpectrum(t *testing.T) {
	for name, text := range forms {
		t.Run(name, func(t *testing.T) {
			s := must.Get(Read(strings.NewReader(text), name, ""))(t)
			compare.Lists(t, "the points", flat(s.Points), []float64{3.0996, 0.01, 4.9594, 1, 6.1992, 0.1}, 1e-4)
			if (len(s.Warnings) > 0) != (name == "a gap") {
				t.Errorf("the warnings are %q", s.Warnings)
			}
		})
	}
}

func TestDoubtfulFilesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "m.csv",
		"nm,A\n200,0.1\n":                   "no table",
		"50 1\n60 2\n70 1\n":                "--measured-unit",
		"0.1 200\n1.0 250\n0.2 400\n":       "--measured-unit",
		"200 1 2\n250 1 2\n400 1 2\n":       "line 1: has more than two",
		"200,0,0,1\n250,0,1,0\n400,0,0,1\n": "more than two",
		"nm A\n0 1\n250 1\n400 1\n":         "0 nm is no photon",
		"200 -1\n250 0\n400 -2\n":           "no absorption",
		"200 1\n250 1\n400 1\nnext\n200 1\n250 1\n400 1\n": "line 5: a second table",
	} {
		if _, err := Read(strings.NewReader(text), "m.csv", ""); !errors.Is(err, fault.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestAGivenUnitWins(t *testing.T) {
	s := must.Get(Read(strings.NewReader("280 1\n285 3\n290 2\n"), "edge", Electronvolts))(t)
	compare.Lists(t, "the points", flat(s.Points), []float64{280, 1, 285, 3, 290, 2}, 0)
}

func TestItIsScaledToTheCurveOverItsOwnRange(t *testing.T) {
	s := &Spectrum{Points: []Point{{3, -0.1}, {4, 0.5}, {5, 0.25}}}
	compare.Lists(t, "under a band", flat(s.Under([]Point{{3, 2}, {5, 10}, {9, 100}}, 1)), []float64{3, 0, 4, 10, 5, 5}, 1e-12)
	compare.Lists(t, "beside the bands", flat(s.Under([]Point{{3, 0}, {5, 0.1}, {9, 100}}, 1)), []float64{3, 0, 4, 100, 5, 50}, 1e-12)
}

func FuzzRead(f *testing.F) {
	for _, text := range forms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Read(strings.NewReader(text), "fuzz", "")
		if err != nil {
			if !errors.Is(err, fault.ErrInput) {
				t.Fatalf("%v is no input error", err)
			}
			return
		}
		for _, x := range flat(s.Under(nil, 1)) {
			if math.IsNaN(x) || math.IsInf(x, 0) || x < 0 {
				t.Fatalf("a point holds %g", x)
			}
		}
	})
}
