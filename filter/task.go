package filter

import (
	"errors"
	"io/fs"
	"syscall"

	"github.com/hzip/hzip/filter/internal/formats"
	"github.com/hzip/hzip/filter/internal/options"
)

// A job is one path, and what the walk has found out about it.
type job struct {
	do   action
	path string
	// named says that the path is an operand, and was not met in a directory.
	named        bool
	isStdin      bool
	followedLink bool

	info fs.FileInfo
	skip skip
	err  error // of the walk, to be reported in its turn
}

// A task is one attempt at a job.
type task struct {
	command *command
	opts    *options.Options // the command's
	job     job
	// deferred says that the task runs beside others. Its messages and results then wait
	// in reports, until all earlier tasks have printed theirs.
	deferred bool
	reports  []func()
	// uncommitted is an output that waits for the commit of its group.
	uncommitted *fileOutput
	// postponed says that the job has to run again, once the group has made room.
	postponed bool
}

func (c *command) newTask(j job) *task { return &task{command: c, opts: c.opts, job: j} }

// run does the job, and reports any failure. Skipping a path that the user has named is a
// failure, since what was asked for was not done. Skipping one in a directory is not.
func (t *task) run() {
	j := &t.job
	switch {
	case t.command.hasAnswer():
	case j.err != nil:
		t.fail(j.path, j.err)
	case j.isStdin:
		t.fail(j.path, t.withStdin(j.do))
	case j.skip.reason == "":
		t.runOnFile()
	case j.named && !j.skip.asked:
		t.fail(j.path, errors.New("skipped: "+j.skip.reason))
	case t.opts.Mode == options.Search:
		t.warn(j.path, "not searched: "+j.skip.reason)
	case t.opts.Verbose || !j.skip.routine && !t.command.route.readsCompressed:
		t.warn(j.path, "skipped: "+j.skip.reason)
	}
}

// runOnFile treats another compressor's file, in a search, as one that is skipped.
func (t *task) runOnFile() {
	j := &t.job
	err := t.withFile(j.path, j.info, j.do)
	if _, isForeign := errors.AsType[*formats.Error](err); isForeign && !j.named {
		t.warn(j.path, err.Error())
		return
	}
	t.fail(j.path, err)
}

// inOrder calls report at the point where a run with one thread would.
func (t *task) inOrder(report func()) {
	if t.deferred {
		t.reports = append(t.reports, report)
	} else {
		report()
	}
}

func isOutOfRoom(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}

// postpone is for a task that has met a full disk. The sources of a group take up room
// until its commit, so that comes first.
func (t *task) postpone() {
	t.postponed = true
	t.command.outOfRoom.Store(true)
}
