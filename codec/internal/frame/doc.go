// Package frame is the container around blocks: frame headers, block headers,
// indexes and footers. docs/format.md specifies them.
//
// The items of the container:
//
//	header.go, block.go, index.go, footer.go
//
// Writing, and reading a whole stream:
//
//	chain.go      the totals and the index that a writer must keep
//	scanner.go    reads from the front, through input.go
//	directory.go  reads from the back, through span.go and cache.go
//	attachment.go passes what may lie between frames, in both directions
//
// Package rescue reads and mends damaged streams.
package frame
