package hzipfs_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/spf13/afero"

	hzipfs "github.com/hzip/hzip/afero"
	"github.com/hzip/hzip/afero/internal/testfs"
	"github.com/hzip/hzip/codec"
)

// versus runs ours and its peer in turns, and reports the ratio of their best times.
func versus(b *testing.B, base afero.Fs, ours, peer func() error) {
	var times [2][]time.Duration
	for b.Loop() {
		for i, run := range []func() error{ours, peer} {
			must(b, base.RemoveAll("new.hzip"))
			start := time.Now()
			must(b, run())
			times[i] = append(times[i], time.Since(start))
		}
	}
	b.ReportMetric(float64(slices.Min(times[0])), "ns/op")
	b.ReportMetric(float64(slices.Min(times[0]))/float64(slices.Min(times[1])), "x-peer-time")
}

func benchmarkOnEachBase(b *testing.B, run func(b *testing.B, base afero.Fs, z *hzipfs.Fs, data []byte)) {
	data := testfs.Data(64<<20, 1)
	for _, base := range []afero.Fs{afero.NewMemMapFs(), afero.NewOsFs()} {
		b.Run(base.Name(), func(b *testing.B) {
			b.Chdir(b.TempDir())
			write(b, base, "file.hzip", codec.Encode(nil, data))
			run(b, base, hzipfs.New(base), data)
		})
	}
}

func with(b *testing.B, in afero.Fs, name string, flag int, use func(afero.File) error) func() error {
	return func() error {
		f := open(b, in, name, flag)
		return errors.Join(use(f), f.Close())
	}
}

// The peer is the bare codec on the same base, in pieces of the same size.
func BenchmarkSequential(b *testing.B) {
	benchmarkOnEachBase(b, func(b *testing.B, base afero.Fs, z *hzipfs.Fs, data []byte) {
		for _, size := range []int{4 << 10, 32 << 10, 1 << 20} {
			put := func(w io.Writer) (err error) {
				for at := 0; at < len(data) && err == nil; at += size {
					_, err = w.Write(data[at : at+size])
				}
				return err
			}
			get := func(r io.Reader) error {
				return errorOf(io.CopyBuffer(struct{ io.Writer }{io.Discard}, struct{ io.Reader }{r}, make([]byte, size)))
			}
			b.Run(fmt.Sprint("write-", size), func(b *testing.B) {
				versus(b, base, with(b, z, "new", os.O_WRONLY|os.O_CREATE, func(f afero.File) error { return put(f) }),
					with(b, base, "new.hzip", os.O_WRONLY|os.O_CREATE, func(f afero.File) error {
						w := codec.NewWriter(f)
						return errors.Join(put(w), w.Close())
					}))
			})
			b.Run(fmt.Sprint("read-", size), func(b *testing.B) {
				versus(b, base, with(b, z, "file", os.O_RDONLY, func(f afero.File) error { return get(f) }),
					with(b, base, "file.hzip", os.O_RDONLY, func(f afero.File) error { return get(codec.NewReader(f)) }))
			})
		}
		b.Run("copy-out", func(b *testing.B) {
			versus(b, base, with(b, z, "file", os.O_RDONLY, func(f afero.File) error { return errorOf(io.Copy(io.Discard, f)) }),
				with(b, base, "file.hzip", os.O_RDONLY, func(f afero.File) error { return errorOf(io.Copy(io.Discard, codec.NewReader(f))) }))
		})
		// The source hides its WriteTo, as a socket or a request body has none.
		source := func() io.Reader { return io.LimitReader(bytes.NewReader(data), int64(len(data))) }
		b.Run("copy-in", func(b *testing.B) {
			versus(b, base, with(b, z, "new", os.O_WRONLY|os.O_CREATE, func(f afero.File) error { return errorOf(io.Copy(f, source())) }),
				with(b, base, "new.hzip", os.O_WRONLY|os.O_CREATE, func(f afero.File) error {
					w := codec.NewWriter(f)
					return errors.Join(errorOf(io.Copy(w, source())), w.Close())
				}))
		})
	})
}

// The peer reads as many whole blocks with the bare codec.
func BenchmarkRandom4KiB(b *testing.B) {
	benchmarkOnEachBase(b, func(b *testing.B, base afero.Fs, z *hzipfs.Fs, data []byte) {
		blocks, p := rand.Perm(len(data)/blockSize), make([]byte, blockSize)
		versus(b, base, with(b, z, "file", os.O_RDONLY, func(f afero.File) (err error) {
			for _, block := range blocks {
				err = errors.Join(err, errorOf(f.ReadAt(p[:4096], int64(block*blockSize+50000))))
			}
			return err
		}), with(b, base, "file.hzip", os.O_RDONLY, func(f afero.File) (err error) {
			r := codec.NewReader(f)
			for range blocks {
				err = errors.Join(err, errorOf(io.ReadFull(r, p)))
			}
			return err
		}))
	})
}

// 10,000 rounds of open, append and close; the peer is 1,000.
func BenchmarkAppendRounds(b *testing.B) {
	benchmarkOnEachBase(b, func(b *testing.B, base afero.Fs, z *hzipfs.Fs, data []byte) {
		rounds := func(n int) func() error {
			return func() (err error) {
				for i := 0; i < n && err == nil; i++ {
					err = appendTo(z, "new", data[:100])
				}
				return err
			}
		}
		versus(b, base, rounds(10000), rounds(1000))
	})
}

// 20,000 lines on one handle; the peer is 2,000.
func BenchmarkLog(b *testing.B) {
	b.Chdir(b.TempDir())
	base := afero.NewOsFs()
	lines := func(n int) func() error {
		return with(b, hzipfs.New(base), "new", logFlags, func(f afero.File) (err error) {
			for i := 0; i < n && err == nil; i++ {
				_, err = f.Write(logLine(i))
			}
			return err
		})
	}
	versus(b, base, lines(20000), lines(2000))
}

// 10,000 files of 1 KB on OsFs; the peer is the bare base.
func BenchmarkSmallFiles(b *testing.B) {
	root, base, data := b.TempDir(), afero.NewOsFs(), testfs.Data(1000, 1)
	each := func(do func(name string) error, dir string) (err error) {
		for i := 0; i < 10000 && err == nil; i++ {
			err = do(fmt.Sprintf("%s/%s/%d/%d", root, dir, i%100, i))
		}
		return err
	}
	put := func(in afero.Fs, dir string) error {
		return each(func(name string) error { return afero.WriteFile(in, name, data, 0o644) }, dir)
	}
	folders := func(dir string) {
		for i := range 100 {
			must(b, base.MkdirAll(fmt.Sprintf("%s/%s/%d", root, dir, i), 0o755))
		}
	}
	z, round := hzipfs.New(base), 0
	folders("ours")
	folders("bare")
	must(b, put(z, "ours"), put(base, "bare"))
	for name, run := range map[string]func(in afero.Fs, dir string) error{
		"create": func(in afero.Fs, _ string) error {
			round++
			folders(fmt.Sprint(round))
			return put(in, fmt.Sprint(round))
		},
		"overwrite": put,
		"read": func(in afero.Fs, dir string) error {
			return each(func(name string) error { return errorOf(afero.ReadFile(in, name)) }, dir)
		},
		"walk": func(in afero.Fs, dir string) error {
			return afero.Walk(in, root+"/"+dir, func(_ string, info os.FileInfo, err error) error {
				if err == nil && !info.IsDir() && info.Size() != 1000 {
					err = errBroken
				}
				return err
			})
		},
	} {
		b.Run(name, func(b *testing.B) {
			versus(b, afero.NewMemMapFs(), func() error { return run(z, "ours") }, func() error { return run(base, "bare") })
		})
	}
}

// BenchmarkEdit changes one byte in the middle of a file of 256 MiB.
func BenchmarkEdit(b *testing.B) {
	const size = 256 << 20
	z := hzipfs.New(afero.NewBasePathFs(afero.NewOsFs(), b.TempDir()))
	write(b, z, "file", testfs.Data(size, 1))
	for b.Loop() {
		f := open(b, z, "file", os.O_WRONLY)
		must(b, errorOf(f.WriteAt([]byte("x"), size/2)), f.Close())
	}
}

// BenchmarkFirstStatOfALog finds the size of a log of a million frames.
func BenchmarkFirstStatOfALog(b *testing.B) {
	base := afero.NewBasePathFs(afero.NewOsFs(), b.TempDir())
	write(b, base, "log.hzip", bytes.Repeat(codec.Encode(nil, logLine(1)), 1_000_000))
	for b.Loop() {
		if info, err := hzipfs.New(base).Stat("log"); err != nil || info.Size() != 59_000_000 {
			b.Fatal(info, err)
		}
	}
}
