//go:build linux

// Other systems skip these tests: they read the process's CPU time from Linux.

package codec_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"syscall"
	"testing"
	"time"

	"github.com/hzip/hzip/codec"
	"github.com/hzip/hzip/codec/internal/synth"
)

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// versus runs ours and its peer in turns, and reports the ratios of their times.
func versus(b *testing.B, ours, peer func() error) {
	var cpu, wall [2]time.Duration
	for b.Loop() {
		for i, run := range []func() error{ours, peer} {
			cpuBefore, start := cpuTime(b), time.Now()
			must(b, run())
			cpu[i] += cpuTime(b) - cpuBefore
			wall[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(cpu[0])/float64(cpu[1]), "x-peer-cpu")
	b.ReportMetric(float64(wall[0])/float64(wall[1]), "x-peer-time")
}

// A slowLink pauses before each read and write.
type slowLink struct {
	r     io.Reader
	pause func()
}

func (s slowLink) Write(p []byte) (int, error) { s.pause(); return len(p), nil }
func (s slowLink) Read(p []byte) (int, error)  { s.pause(); return s.r.Read(p) }

// The peer is the same call with one thread.
func BenchmarkSlowPeer(b *testing.B) {
	plain := synth.Text(200*blockSize, 1)
	stream := codec.Encode(nil, plain)
	encode := func(w io.Writer, r io.Reader, threads int) error {
		z := codec.NewWriter(w, codec.WithConcurrency(threads))
		_, err := z.ReadFrom(r)
		return errors.Join(err, z.Close())
	}
	decode := func(w io.Writer, r io.Reader, threads int) error {
		_, err := codec.NewReader(r, codec.WithConcurrency(threads)).WriteTo(w)
		return err
	}
	for _, delay := range []time.Duration{20 * time.Microsecond, 100 * time.Microsecond, time.Millisecond} {
		block := func() { _ = syscall.Nanosleep(new(syscall.NsecToTimespec(int64(delay))), nil) } // a signal may shorten it
		for how, pause := range map[string]func(){"blocks": block, "sleeps": func() { time.Sleep(delay) }} {
			for name, run := range map[string]func(threads int) error{
				"encode-to":   func(n int) error { return encode(slowLink{nil, pause}, bytes.NewReader(plain), n) },
				"encode-from": func(n int) error { return encode(io.Discard, slowLink{bytes.NewReader(plain), pause}, n) },
				"decode-to":   func(n int) error { return decode(slowLink{nil, pause}, bytes.NewReader(stream), n) },
				"decode-from": func(n int) error { return decode(io.Discard, slowLink{bytes.NewReader(stream), pause}, n) },
			} {
				b.Run(fmt.Sprint(name, "/", how, "/", delay), func(b *testing.B) {
					versus(b, func() error { return run(0) }, func() error { return run(1) })
				})
			}
		}
	}
}

// The peer is Write, with pieces of the same size.
func BenchmarkSmallCopyN(b *testing.B) {
	plain := synth.Text(64*blockSize, 1)
	inPieces := func(put func(z *codec.Writer, r io.Reader) error) func() error {
		return func() (err error) {
			z, r := codec.NewWriter(io.Discard), bytes.NewReader(plain)
			for r.Len() > 0 && err == nil {
				err = put(z, r)
			}
			return errors.Join(err, z.Close())
		}
	}
	piece := make([]byte, 1024)
	versus(b, inPieces(func(z *codec.Writer, r io.Reader) error {
		_, err := io.CopyN(z, r, int64(len(piece)))
		return err
	}), inPieces(func(z *codec.Writer, r io.Reader) error {
		n, _ := r.Read(piece) // it is not at its end
		_, err := z.Write(piece[:n])
		return err
	}))
}
