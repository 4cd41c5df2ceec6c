// Package frame is the container around blocks: frame headers, block headers,
// indexes and footers. docs/format.md specifies them.
//
// The records of the container:
//
//	header.go, block.go, index.go, footer.go
//
// Writing, and reading a whole stream:
//
//	chain.go      the totals and the index that a writer must keep
//	scanner.go    reads from the front, through input.go
//	directory.go  reads from the back, through span.go and cache.go
//
// Reading and mending a damaged stream:
//
//	salvage.go    the intact start, for random access
//	tear.go       the frame that a crash has cut short in a log
//	rescuer.go    every intact block, wherever it lies
//	resync.go     the ways to find the next record after damage
//	record.go     parses a record of any kind at any offset
//	trail.go      follows records that agree with each other
//	verifier.go   decodes blocks that may be false, in linear time
//	losses.go     how many plain bytes the damage has cost
//	audit.go      whether intact records belong together
package frame
