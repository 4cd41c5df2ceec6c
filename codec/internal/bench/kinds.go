package main

// A mean over text and weights together would hide both what hzip wins and what it loses. So a
// benchmark reports each file's kind, as a metric of that name with the value 1.
const (
	numeric = "numeric" // the default level finds records in most blocks
	repeats = "repeats" // it does not, and level 7 saves a fifth more
)

var kinds = []struct{ metric, title string }{{numeric, "numeric data"}, {repeats, "data with repeats"}}

// of returns the results for the files of one kind.
func (r results) of(kind string) results {
	all := r.files
	r.files = nil
	for _, f := range all {
		if f.metrics[kind] == 1 {
			r.files = append(r.files, f)
		}
	}
	return r
}
