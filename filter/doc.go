// Package filter is the hzipfilter command, for programs that want to embed it. Call [Main].
package filter

// An operand becomes an output in these stages:
//
//	filter.go       reads the command line, and gives the exit status
//	route.go        says what the mode reads, and where it writes
//	walk.go         turns operands and directories into jobs; skip.go says which to leave out
//	schedule.go     runs the jobs, side by side where that is safe
//	task.go         does one job, and keeps its messages (messages.go) in order
//	input.go        opens the input
//	output.go       sends a conversion to a stream, or to tofile.go
//	destination.go  checks what is in the way, with inputs.go; folders.go names the output
//	tofile.go       writes and commits a file, and removes its source
//
// Each mode has a file: compress.go (with live.go and frames.go for --flush-every), decompress.go,
// recompress.go, range.go, members.go (for tar archives), recover.go, list.go, codes.go, and search.go with rows.go.
// total.go feeds the progress bar, and advice.go suggests a level.
// hzipgrep is package internal/grep.
