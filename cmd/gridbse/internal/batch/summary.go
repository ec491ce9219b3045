package batch

import (
	"encoding/csv"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"gridbse/cmd/gridbse/internal/csvcell"
	"gridbse/cmd/gridbse/internal/display"
	"gridbse/pipeline"
)

// SummaryName is the file in a batch's folder that has a row for each job.
const SummaryName = "summary.csv"

// WriteSummary writes the summary. What was not computed is an empty cell.
func (f *Folder) WriteSummary(all []Status) error {
	return write(filepath.Join(string(f.at), SummaryName), func(w io.Writer) error {
		return csv.NewWriter(w).WriteAll(summary(all))
	})
}

func summary(all []Status) [][]string {
	header := []string{
		"job", "source", "frame", "comment", "basis", "status", "message",
		"formula", "model", "spin", "warnings", "charge", "functions", "seconds", "hf_energy",
	}
	most := 0
	for _, s := range all {
		most = max(most, len(s.states()))
	}
	for i := range most {
		header = append(header, fmt.Sprintf("energy_ev_%d", i+1), fmt.Sprintf("strength_%d", i+1))
	}
	numbers := len(header)
	header = append(header, "multiplicity", "point_group")
	for i := range most {
		header = append(header, fmt.Sprintf("symmetry_%d", i+1), fmt.Sprintf("kind_%d", i+1))
	}
	rows := [][]string{header}
	for _, s := range all {
		rows = append(rows, padded(append(padded(s.row(), numbers), s.labels()...), len(header)))
	}
	return rows
}

func padded(row []string, cells int) []string { return append(row, make([]string, cells-len(row))...) }

// labels returns the cells that follow the energies, whose columns keep their places.
func (s Status) labels() []string {
	if s.Result == nil {
		return nil
	}
	cells := []string{strconv.Itoa(max(s.Result.Geometry.Multiplicity, 1)), csvcell.Text(s.Result.PointGroup)}
	for _, state := range s.states() {
		cells = append(cells, csvcell.Text(state.Symmetry), csvcell.Text(string(state.Kind)))
	}
	return cells
}

func (s Status) row() []string {
	var row []string
	text := func(cells ...string) {
		for _, cell := range cells {
			row = append(row, csvcell.Text(cell))
		}
	}
	number := func(x float64, decimals int) { row = append(row, strconv.FormatFloat(x, 'f', decimals, 64)) }

	text(s.Name, s.Source, strconv.Itoa(max(s.Frame, 1)), s.Comment, s.Basis, string(s.State), s.Message)
	r := s.Result
	if r == nil {
		return row
	}
	text(display.Formula(r.Geometry), string(r.Settings.Model), string(r.Settings.Spin), strings.Join(r.Warnings, " | "))
	number(float64(r.Geometry.Charge), 0)
	number(float64(r.Basis.Functions), 0)
	number(r.Seconds.Total, 2)
	if r.HF != nil {
		number(r.HF.Energy, 9)
	}
	for _, state := range s.states() {
		number(state.EnergyEV, 6)
		number(state.OscillatorStrength, 6)
	}
	return row
}

func (s Status) states() []pipeline.State {
	if s.Result == nil || s.Result.BSE == nil {
		return nil
	}
	return s.Result.BSE.States
}
