package main

/*
#cgo LDFLAGS: -l:libzstd.a
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <zstd.h>

#if ZSTD_VERSION_NUMBER < 10504
#error "the functions below took other arguments before zstd 1.5.4"
#endif

// The static library has these, but no installed header declares them.
size_t HUF_compress4X_repeat(void *, size_t, const void *, size_t, unsigned, unsigned, void *, size_t, size_t *, int *, int);
size_t HUF_decompress4X_hufOnly_wksp(uint32_t *, void *, size_t, const void *, size_t, void *, size_t, int);
unsigned HUF_isError(size_t);

static uint64_t work[2048];

static int flags(void) {
#ifdef __x86_64__
	return __builtin_cpu_supports("bmi2") != 0;
#else
	return 0;
#endif
}

// pack returns the size of a block's codes: 0 if it does not shrink, 1 if it is one byte repeated.
static size_t pack(void *dst, size_t room, const void *src, size_t n) {
	size_t table[258];
	int repeat = 0;
	size_t size = HUF_compress4X_repeat(dst, room, src, n, 255, 11, work, sizeof work, table, &repeat, flags());
	return HUF_isError(size) ? 0 : size;
}

static int unpack(void *dst, size_t n, const unsigned char *src, size_t size) {
	enum { bits = 12 };
	static uint32_t table[1 + (1 << bits)];
	if (size == 1) return memset(dst, *src, n) != NULL;
	table[0] = bits * 0x01000001;
	return HUF_decompress4X_hufOnly_wksp(table, dst, n, src, size, work, sizeof work, flags()) == n;
}
*/
import "C"

import (
	"encoding/binary"
	"errors"
	"slices"
	"unsafe"
)

// blockSize is the largest that the library takes.
const blockSize = 128 << 10

// encode frames each block with its size alone, or 0 if it is stored. dst has room.
func encode(dst, src []byte) []byte {
	for block := range slices.Chunk(src, blockSize) {
		room := dst[len(dst)+4 : cap(dst)]
		size := int(C.pack(unsafe.Pointer(&room[0]), C.size_t(len(room)), unsafe.Pointer(&block[0]), C.size_t(len(block))))
		dst = binary.LittleEndian.AppendUint32(dst, uint32(size))[:len(dst)+4+size]
		if size == 0 {
			dst = append(dst, block...)
		}
	}
	return dst
}

func decode(dst, src []byte) error {
	for block := range slices.Chunk(dst, blockSize) {
		size := int(binary.LittleEndian.Uint32(src))
		src = src[4:]
		if size == 0 {
			size = copy(block, src)
		} else if C.unpack(unsafe.Pointer(&block[0]), C.size_t(len(block)), (*C.uchar)(&src[0]), C.size_t(size)) == 0 {
			return errors.New("zstd's huff0 cannot decode a block")
		}
		src = src[size:]
	}
	return nil
}
