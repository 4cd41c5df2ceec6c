// Package rescue reads and mends damaged streams. Package frame parses their items.
//
// What it offers:
//
//	salvage.go   the intact start, for random access
//	tear.go      the frame that a crash has cut short in a log
//	rescuer.go   every intact block, wherever it lies
//
// What the Rescuer is made of:
//
//	guide.go     what the indexes say, if the end of the stream is at hand
//	evidence.go  gathers the facts about some damage
//	decide.go    chooses from those facts how to find the next item
//	resync.go    finds the next item in the chosen way
//	item.go    parses an item of any kind at any offset; attachment.go passes a long one
//	trail.go     the walks that look ahead
//	verifier.go  decodes blocks that may be false
//	budget.go    limits look-ahead and trial decoding, so that recovery takes linear time
//	losses.go    how many plain bytes the damage has cost
//	audit.go     whether intact items belong together
package rescue
