// Package huffman codes bytes with a static Huffman code, stored as one bitmap
// for each node of the code's tree.
//
// A classic Huffman stream is serial: a code's start is known only once the
// code before it is decoded. Here the same bits are grouped by the tree node
// that reads them, so both directions are vector operations.
//
// The steps have a file each:
//
//	count.go    how often each byte occurs
//	entropy.go  what those counts would cost, without building a code
//	lengths.go  counts to code lengths
//	shape.go    counts to code lengths that are faster to use, with shape_sort.go and shape_groups.go
//	fit.go      whether a code suits other bytes too
//	table.go    code lengths to and from their stored form
//	tree.go     code lengths to a tree
//	encode.go   down the tree: each node partitions its symbols
//	decode.go   up the tree: each node merges its children
package huffman
