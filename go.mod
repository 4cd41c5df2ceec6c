module github.com/hzip/hzip

go 1.26.0

require (
	github.com/klauspost/compress v1.21.0
	golang.org/x/sys v0.51.0
)
