package filter

import (
	"errors"

	"github.com/hzip/hzip/filter/internal/safefile"
)

// A fileOutput is a conversion into a file. It is created, filled, committed and then completed.
type fileOutput struct {
	task       *task
	in         *input
	converting *converting
	file       *safefile.File
	// removesSource says that --rm applies, unless the conversion gives a reasonToKeep.
	removesSource bool
	reasonToKeep  string
}

// toFile writes the output under a temporary name. A small one that needs a sync is left for
// the scheduler to commit, so that a group of them shares the wait for the disk.
func (c *converting) toFile(to destination) error {
	out, err := c.createOutput(to)
	if err != nil {
		return err
	}
	if err := out.fill(); err != nil {
		out.file.Discard()
		return err
	}
	if out.file.Supersede && !out.isWorthSuperseding() {
		out.file.Discard()
		return nil
	}
	c.in.keptOpen = out.removesSource || out.file.Supersede
	if c.task.deferred && out.file.NeedsSync() && out.file.Size() < largeFile {
		c.task.uncommitted = out
	} else {
		commit(out)
	}
	return nil
}

func (c *converting) createOutput(to destination) (out *fileOutput, err error) {
	if c.in.info.Mode().IsRegular() && !c.in.isStdin() {
		to.file.Source, err = safefile.Watch(c.in.file, c.in.info)
		if err != nil {
			return nil, err
		}
	}
	out = &fileOutput{task: c.task, in: c.in, converting: c, removesSource: c.opts.Remove && to.file.Source != nil}
	to.file.Durable = out.removesSource || to.file.Supersede || c.opts.Synchronous
	out.file, err = safefile.Create(to.path, to.file)
	return out, err
}

// fill runs the conversion, and gives the file the attributes of its source.
func (o *fileOutput) fill() (err error) {
	if o.file.Log {
		err = o.converting.writeToDescriptor(o.file.Descriptor(), true)
	} else {
		o.reasonToKeep, err = o.converting.writeTo(o.file, false)
	}
	if err != nil {
		return err
	}
	attributesErr, err := o.file.Finish()
	if err == nil && attributesErr != nil {
		o.task.warn(o.in.name, "permissions or times were not copied: "+attributesErr.Error())
	}
	return err
}

// isWorthSuperseding reports that the output should replace its source, or else says why not.
func (o *fileOutput) isWorthSuperseding() bool {
	if o.reasonToKeep != "" {
		o.task.warn(o.in.name, "not replaced: "+o.reasonToKeep)
		return false
	}
	if o.converting.hasIndex && o.task.tar(o.in).Index == nil {
		return true
	}
	isSmaller := o.file.Size() < o.in.info.Size()
	if !isSmaller && o.task.opts.Verbose {
		o.task.say(o.in.name, "not replaced: it would not be smaller")
	}
	return isSmaller
}

// commit puts the outputs in place, and completes each.
func commit(outputs ...*fileOutput) {
	files := make([]*safefile.File, len(outputs))
	for i, out := range outputs {
		files[i] = out.file
	}
	safefile.Commit(files, func(i int, err error) { outputs[i].complete(err) })
}

// complete takes the result of the commit. Only after a good one is the source removed.
func (o *fileOutput) complete(err error) {
	o.file.Discard()
	if o.in.keptOpen {
		defer o.in.file.Close() //nolint:errcheck // it was only read
	}
	if err == nil && o.removesSource {
		err = o.removeSource()
	}
	o.task.fail(o.in.name, err)
	if err == nil && o.file.WritersUnknown {
		o.task.warn(o.in.name, "replaced without knowing whether another program has it open: what such a program writes from now on is lost")
	}
	if err == nil {
		o.converting.reportSizes()
	}
}

func (o *fileOutput) removeSource() error {
	reason := o.reasonToKeep
	if reason == "" {
		if err := o.file.Source.Remove(); !errors.Is(err, safefile.ErrLink) {
			return err
		}
		reason = safefile.ErrLink.Error()
	}
	o.task.warn(o.in.name, "not removed: "+reason)
	return nil
}
