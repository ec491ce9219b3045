package par

import (
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"
)

// Trace is the record of a stretch of work: a stage, or one task of a loop.
type Trace struct {
	Serial time.Duration // after its last loop
	Loops  []Loop
}

// Loop is the record of one call of For.
type Loop struct {
	Caller string        // the nearest function outside the packages of arithmetic
	Before time.Duration // the serial stretch that leads up to it
	Tasks  []Trace       // in the order in which they are handed out
}

// Recorder traces the loops of one goroutine, for a benchmark. While it runs, the work is cut as for
// many workers but done one task after another, so that a machine with few cores can time it.
type Recorder struct {
	clock   func() time.Duration
	last    time.Duration
	current *Trace
}

var recorder atomic.Pointer[Recorder]

// Record starts a Recorder that sets Workers to count until it stops. Nothing else may be running.
func Record(count int, clock func() time.Duration) (r *Recorder, stop func()) {
	release := Hold()
	before := workers.Swap(int64(count))
	r = &Recorder{clock: clock, last: clock(), current: new(Trace)}
	recorder.Store(r)
	return r, func() {
		recorder.Store(nil)
		workers.Store(before)
		release()
	}
}

// Cut returns what has been recorded since the last cut. It must be called outside all loops.
func (r *Recorder) Cut() Trace {
	trace := r.current
	r.turnTo(new(Trace))
	return *trace
}

// turnTo books the time so far to the current trace, and goes on with another.
func (r *Recorder) turnTo(next *Trace) {
	now := r.clock()
	r.current.Serial += now - r.last
	r.current, r.last = next, now
}

func (r *Recorder) loop(n, workers int, body func(worker, i int)) {
	outer, tasks := r.current, make([]Trace, n)
	for i := range tasks {
		r.turnTo(&tasks[i])
		body(i%workers, i)
	}
	r.turnTo(new(Trace)) // the recording itself is booked to nothing
	outer.Loops = append(outer.Loops, Loop{caller(), outer.Serial, tasks})
	outer.Serial = 0
	r.turnTo(outer)
}

func caller() string {
	var stack [24]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(1, stack[:])])
	for {
		if frame, more := frames.Next(); !more || !strings.Contains(frame.Function, "/internal/arith/") && !strings.Contains(frame.Function, "/matrix.") {
			return fmt.Sprintf("%s:%d", path.Base(frame.Function), frame.Line)
		}
	}
}

// Least lowers each time in t to that in another record of the same work, where that is less. What
// disturbs a machine strikes other tasks in each run, and would hold up all cores in a prediction.
// A loop that only one record has, as for a buffer that the other found in a pool, stays as it is.
func (t *Trace) Least(other Trace) {
	// A loop is known by its own caller and by that of the loop before it, so that the stretch between them is the same too.
	type place struct{ caller, after string }
	placeOf := func(loops []Loop, i int) (p place) {
		if i < len(loops) {
			p.caller = loops[i].Caller
		}
		if i > 0 {
			p.after = loops[i-1].Caller
		}
		return p
	}
	twins := map[place][]Loop{}
	for i, l := range other.Loops {
		twins[placeOf(other.Loops, i)] = append(twins[placeOf(other.Loops, i)], l)
	}
	counts := map[place]int{}
	for i := range t.Loops {
		counts[placeOf(t.Loops, i)]++
	}
	for i := range t.Loops {
		l, p := &t.Loops[i], placeOf(t.Loops, i)
		if len(twins[p]) != counts[p] {
			continue
		}
		twin := twins[p][0]
		if twins[p], counts[p] = twins[p][1:], counts[p]-1; len(twin.Tasks) == len(l.Tasks) {
			l.Before = min(l.Before, twin.Before)
			for k := range l.Tasks {
				l.Tasks[k].Least(twin.Tasks[k])
			}
		}
	}
	if placeOf(t.Loops, len(t.Loops)) == placeOf(other.Loops, len(other.Loops)) {
		t.Serial = min(t.Serial, other.Serial)
	}
}

// meeting is the time that Predict allows for starting a loop's workers and for their meeting at its end.
const meeting = 5 * time.Microsecond

// Predict returns the time that the work would take on so many cores, if each task goes to the core
// that is free first and takes as long as it did. The loops inside a task share the cores that its
// own loop leaves idle. It knows nothing of caches or of the memory's bandwidth.
func (t Trace) Predict(cores int) time.Duration {
	total := t.Serial
	for _, l := range t.Loops {
		total += l.Before + l.Predict(cores)
	}
	return total
}

// Predict is Trace.Predict for the tasks of one loop.
func (l Loop) Predict(cores int) time.Duration {
	free := make([]time.Duration, min(cores, len(l.Tasks)))
	for _, task := range l.Tasks {
		free[slices.Index(free, slices.Min(free))] += task.Predict(cores / len(free))
	}
	if cores == 1 {
		return free[0]
	}
	return slices.Max(free) + meeting
}
