// Package codec reads and writes the hzip format: blocks of up to 128 KiB,
// Huffman coded, each with a checksum, behind an index that lets a file be read
// at any offset.
//
// [Writer] and [Reader] work on streams, [Encode] and [Decode] on slices, and
// [ReaderAt] on files. Streams that are joined end to end read as one.
//
// No byte is returned before its block's checksum has been verified, and a cut
// stream never ends in [io.EOF]. Errors about the data give its byte offset, and
// match [ErrHeader], [ErrCorrupt], [ErrTooLarge] or [io.ErrUnexpectedEOF] under
// [errors.Is]. Errors from the underlying reader or writer come back unchanged.
//
// Large calls use several goroutines, which may call the underlying reader or
// writer. None outlives its call, so a dropped value leaks nothing.
package codec

import (
	"github.com/hzip/hzip/codec/internal/fault"
	"github.com/hzip/hzip/codec/internal/frame"
	"github.com/hzip/hzip/codec/internal/kernel"
)

// Magic is the first four bytes of every hzip stream.
const Magic = frame.Magic

var (
	// ErrHeader reports input that is not hzip data, or needs a newer hzip.
	ErrHeader = fault.ErrHeader
	// ErrCorrupt reports damaged input.
	ErrCorrupt = fault.ErrCorrupt
	// ErrTooLarge reports more data than a limit allows.
	ErrTooLarge = fault.ErrTooLarge
)

// Kernel names the code chosen for this processor, such as "avx512", "avx2",
// "neon" or "portable". All kernels write the same bytes.
func Kernel() string { return kernel.Best().Name }
