module github.com/hzip/hzip/codec/internal/bench/zstdhuff

go 1.26.0

require github.com/hzip/hzip v0.0.0

require golang.org/x/sys v0.51.0 // indirect

replace github.com/hzip/hzip => ../../../..
