package batch

import (
	"fmt"
	"io"

	"gridbse/cmd/gridbse/internal/display"
)

// Progress prints the course of a batch, a line for each event. A quiet one prints only failures and warnings.
type Progress struct {
	Out   io.Writer
	Quiet bool
}

// worthMention is the planned work, in core seconds, above which a job's start is told as well as its end.
const worthMention = 2

// Begin tells of the jobs that cannot run, and where the batch stands.
func (p Progress) Begin(all []Status) {
	for _, s := range all {
		if s.Problem != "" {
			p.line("gridbse: %s: %s", s.Name, s.Problem)
		}
	}
	if !p.Quiet {
		p.line("Jobs: %s", Tally(all))
	}
}

// Report tells of a job's start or end.
func (p Progress) Report(e Event) {
	head := fmt.Sprintf("[%*d/%d] %s", len(fmt.Sprint(e.Total)), e.Ended, e.Total, e.Name)
	switch {
	case e.Message != "":
		p.line("%s %s: %s", head, e.State, e.Message)
	case p.Quiet:
	case e.State == Done:
		p.line("%s done in %s", head, display.Duration(e.Result.Seconds.Total))
	case e.State != Running || e.CoreSeconds > worthMention:
		p.line("%s %s", head, e.State)
	}
	if e.Result != nil {
		for _, warning := range e.Result.Warnings {
			display.Warning(p.Out, e.Name+": "+warning)
		}
	}
}

func (p Progress) line(format string, args ...any) {
	fmt.Fprintln(p.Out, display.Line(fmt.Sprintf(format, args...)))
}
