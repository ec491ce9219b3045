package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// gwMethod is a method with the data set of GW100 that it is held against. All of
// them are in def2-TZVPP, and solve the quasiparticle equation without linearising it.
type gwMethod struct {
	key, name, program, file string
	flags                    []string
}

var gwMethods = []gwMethod{
	{"hf", "G0W0 on Hartree-Fock", "MOLGW", "GWatHF_HOMO_M2.E_def2-TZVPP", nil},
	{"pbe", "G0W0 on PBE", "VOTCA-XTP", "G0W0atPBE_HOMO_VOTCA-XTP_def2-TZVPP_RI_AFF", []string{"--start", "pbe"}},
	{"qsgw", "qsGW", "TURBOMOLE", "qsGW_HOMO_Tv6.0_def2-TZVPP", []string{"--gw", "qsgw"}},
}

// coupledCluster is the data set of ΔCCSD(T) in the same basis, the nearest to nature.
const coupledCluster = "CCSD-T_HOMO_CFOUR_def2-TZVPP"

// gw100Survey sets gridbse's ionisation energies beside those of the GW100 set.
type gw100Survey struct {
	*survey
	methods   []gwMethod
	published map[string]map[string]float64 // ionisation energies in eV, by file and CAS number
	names     map[string]string             // by CAS number
	every     bool
}

// ionisation is one molecule by one method.
type ionisation struct {
	cas     string
	result  *result
	leftOut string
	fault   error // of a run that left no result
}

func runGW100(ctx context.Context, args []string, out, log io.Writer) error {
	s, f := surveyFlags("gw100", 0, out, log)
	g, keys := &gw100Survey{survey: s}, list{"hf", "pbe", "qsgw"}
	f.Var(&keys, "methods", "among hf and pbe, for G0W0 on that start, and qsgw")
	f.BoolVar(&g.every, "every", false, "list every molecule, and not the outliers alone")
	if err := s.parse(f, args); err != nil {
		return err
	}
	for _, key := range keys {
		i := slices.IndexFunc(gwMethods, func(m gwMethod) bool { return m.key == key })
		if i < 0 {
			return fmt.Errorf("no method %q; there are hf, pbe and qsgw", key)
		}
		g.methods = append(g.methods, gwMethods[i])
	}
	if err := g.read(); err != nil {
		return fmt.Errorf("%w; name a checkout of setten/GW100", err)
	}
	numbers, sizes, larger, err := g.choose()
	if err != nil {
		return err
	}
	runs := make([][]ionisation, len(numbers)) // by molecule and method
	err = s.each(ctx, sizes, func(i int, checkpoint string) {
		for _, m := range g.methods {
			runs[i] = append(runs[i], g.ionise(ctx, numbers[i], m, checkpoint))
		}
	})
	if err != nil {
		return err
	}
	g.report(runs, larger)
	for _, run := range slices.Concat(runs...) {
		err = errors.Join(err, run.fault)
	}
	return errors.Join(err, ctx.Err())
}

func (g *gw100Survey) readJSON(name string, into any) error {
	data, err := os.ReadFile(filepath.Join(g.checkout, "data", name+".json"))
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

// read takes in the names and the data sets, whose values are orbital energies: numbers, numbers in quotes, or "null".
func (g *gw100Survey) read() error {
	files := []string{coupledCluster}
	for _, m := range g.methods {
		files = append(files, m.file)
	}
	g.published = map[string]map[string]float64{}
	for _, file := range files {
		var set struct{ Data map[string]json.RawMessage }
		if err := g.readJSON(file, &set); err != nil {
			return err
		}
		g.published[file] = map[string]float64{}
		for cas, text := range set.Data {
			if energy, err := strconv.ParseFloat(strings.Trim(string(text), `"`), 64); err == nil && energy < 0 {
				g.published[file][cas] = -energy
			}
		}
	}
	return g.readJSON("names", &g.names)
}

func (g *gw100Survey) name(cas string) string { return cmp.Or(g.names[cas], cas) }

func (g *gw100Survey) structure(cas string) string {
	return filepath.Join(g.checkout, "structures", cas+".xyz")
}

// choose returns the CAS numbers to run with their sizes, and the names of the molecules above -size.
func (g *gw100Survey) choose() (numbers []string, sizes []int, larger []string, err error) {
	var all, known []string
	for _, set := range g.published {
		all = slices.AppendSeq(all, maps.Keys(set))
	}
	slices.Sort(all)
	for _, cas := range slices.Compact(all) {
		if known = append(known, g.name(cas), cas); !g.named(g.name(cas)) && !g.named(cas) {
			continue
		}
		size, _ := heavyAtoms(g.structure(cas)) // gridbse will say what is wrong with a file that cannot be read
		if g.size > 0 && size > g.size {
			larger = append(larger, g.name(cas))
		} else {
			numbers, sizes = append(numbers, cas), append(sizes, size)
		}
	}
	return numbers, sizes, larger, g.checkNames(known)
}

// ionise runs one molecule. The BSE is of no use here, so it is cut to one root without B.
func (g *gw100Survey) ionise(ctx context.Context, cas string, m gwMethod, checkpoint string) ionisation {
	if _, ok := g.published[m.file][cas]; !ok {
		return ionisation{cas: cas, leftOut: "no published value"}
	}
	flags := slices.Concat([]string{"--basis", "def2-tzvpp", "--accuracy", "fast"}, m.flags, g.flags)
	path := g.keptPath("gw100", flags, cas)
	r, err := readResult(path)
	if err != nil {
		r, err = g.compute(ctx, path, g.structure(cas), append(flags, "--model", "gw-bse", "--tda", "--states", "1", "--checkpoint", checkpoint))
	}
	switch {
	case errors.Is(err, errNotComputed):
		return ionisation{cas: cas, leftOut: err.Error()}
	case err != nil:
		return ionisation{cas: cas, leftOut: err.Error(), fault: fmt.Errorf("%s, %s: %w", g.name(cas), m.name, err)}
	case r.GW == nil:
		return ionisation{cas: cas, leftOut: r.Error}
	}
	return ionisation{cas: cas, result: r}
}
