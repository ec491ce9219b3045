// Package report writes a result as one HTML page that needs no network. Its text and tables
// come from a template; the scripts in page/ add the pictures, with the libraries in viewer/.
package report

import (
	"bytes"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"math"
	"strings"

	"gridbse/cmd/gridbse/internal/display"
	"gridbse/internal/physics/units"
	"gridbse/pipeline"
)

//go:embed page viewer
var files embed.FS

// page is what the template shows.
type page struct {
	*pipeline.Result
	Command string
	Figures []fact
	Facts   []fact
	Times   []bar
	Plots   plots
	// Download is the result's JSON as a link.
	Download template.URL
}

// Write writes the page of a result, whole or partial. command is the shell line that reruns it.
func Write(w io.Writer, r *pipeline.Result, command string) error {
	t, err := template.New("report.html").Funcs(template.FuncMap{
		"script":      asset[template.JS],
		"style":       asset[template.CSS],
		"text":        asset[string],
		"formula":     formula,
		"model":       display.Model,
		"duration":    display.Duration,
		"orbital":     display.Orbital,
		"transitions": display.Transitions,
		"split":       strings.Split,
		"ordinal":     func(index int) int { return index + 1 },
		"nanometres":  func(ev float64) float64 { return units.NanometreEV / ev },
		"percent":     func(share float64) float64 { return 100 * share },
		"barWidth":    func(share float64) int { return int(100 * min(math.Abs(share), 1)) },
	}).ParseFS(files, "page/report.html")
	if err != nil {
		return err
	}
	var result bytes.Buffer
	if err := r.WriteJSON(&result); err != nil {
		return err
	}
	return t.Execute(w, page{
		Result: r, Command: command, Figures: figures(r), Facts: facts(r), Times: times(r), Plots: newPlots(r),
		Download: template.URL("data:application/json;base64," + base64.StdEncoding.EncodeToString(result.Bytes())),
	})
}

// asset returns one of the package's own files, marked as trusted content of type T.
func asset[T ~string](name string) (T, error) {
	data, err := files.ReadFile(name)
	return T(data), err
}
