// Package codec reads and writes the hzip format: blocks of up to 128 KiB
// (1 MiB at level 7, and 4 MiB above it), Huffman coded, each with a checksum, behind an index
// that lets a file be read at any offset. The default level is for speed; see
// [WithLevel] for size.
//
// [Writer] and [Reader] work on streams, [Encode] and [Decode] on slices, and [ReaderAt]
// on files. A [Log] appends to a file that others write too. Concatenated streams read as
// one. "Plain" means uncompressed, and "stored" means compressed.
//
// No byte is returned before its block's checksum has been verified, and a truncated
// stream never ends in [io.EOF]. Errors about the data give its byte offset, and
// match [ErrHeader], [ErrCorrupt], [ErrTooLarge] or [io.ErrUnexpectedEOF] under
// [errors.Is]. Errors from the underlying reader or writer come back unchanged.
//
// Large calls use several goroutines, which may call the underlying reader or writer. They
// all end before the call returns, so a value that is never closed leaks nothing. For the
// same reason, a call whose destination has failed still waits for a blocked read to
// return. A panic or [runtime.Goexit] in a reader, writer or callback stops the work, and
// is then raised again on the caller's goroutine.
package codec

// The files, by what they serve:
//
//	Writer      writer.go; encodejob.go is one worker's share, output.go the way out, and copy.go is CopyRange
//	Reader      reader.go; decodejob.go is one worker's share, and sniff.go tells the input's format
//	searching   search.go and lines.go, as consumers of a Reader
//	ReaderAt    readerat.go; rangejob.go is one worker's share, blockcache.go keeps partly read blocks, and cursors.go their readers
//	damage      recover.go; log.go appends, and mend.go repairs what it appends to
//	the rest    slices.go (Encode and Decode), options.go, inspect.go and codes.go

import (
	"errors"

	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// Magic is the first four bytes of every hzip stream.
const Magic = "\x91HZP"

var (
	// ErrHeader reports input that is not hzip data, or needs a newer hzip.
	ErrHeader = fault.ErrHeader
	// ErrCorrupt reports damaged input.
	ErrCorrupt = fault.ErrCorrupt
	// ErrTooLarge reports more data than a limit allows.
	ErrTooLarge = fault.ErrTooLarge
)

// errInterrupted is a stream's error while a call runs, and so after a panic.
var errInterrupted = errors.New("hzip: an earlier call was cut short by a panic")

var errNotReset = errors.New("hzip: a zero Writer or Reader must be Reset before it is used")

// Kernel names the code chosen for this processor, such as "avx512", "avx2",
// "sse4", "neon" or "portable". All kernels write the same bytes.
func Kernel() string { return kernel.Best().Name }
