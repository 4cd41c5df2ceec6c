package main

import (
	"path/filepath"
	"slices"
	"strings"
)

// A kind is a class of files. A mean over text and weights together would hide both what hzip
// wins and what it loses. A file's name decides, and never how well hzip does on it.
type kind struct {
	title string
	// endings are those of its files' names.
	endings []string
}

var (
	numericData = kind{"numeric data", strings.Fields(".bf16 .f16 .f32 .safetensors .s16 .wav .nii .ppm .pgm .yuv .nc .npy .stl")}
	columns     = kind{"table columns", strings.Fields("building.f32 .f64 .i64 .ply .fits")}
	sparseData  = kind{"sparse numbers", strings.Fields("labels.nii stripped.nii ice.nc sea.nc gaps.i64 .idx .bool")}
	textAndCode = kind{"text and programs", strings.Fields(".txt .log .csv .json .jsonl .xml .html .vcf .fq .fna .tar .bin .pcap")}

	kinds = []kind{numericData, columns, sparseData, textAndCode}
)

// has reports whether a file is of this kind. The longest ending of any kind decides.
func (k kind) has(name string) bool {
	if filepath.Base(name) == "mixed.tar" { // it holds every kind
		return false
	}
	own := k.longestEnding(name)
	return own > 0 && !slices.ContainsFunc(kinds, func(other kind) bool { return other.longestEnding(name) > own })
}

func (k kind) longestEnding(name string) (length int) {
	for _, ending := range k.endings {
		if strings.HasSuffix(name, ending) {
			length = max(length, len(ending))
		}
	}
	return length
}

// of returns the results for the files of one kind.
func (r results) of(k kind) results {
	r.files = slices.DeleteFunc(slices.Clone(r.files), func(f file) bool { return !k.has(f.name) })
	return r
}
