module github.com/hzip/hzip/afero/integration

go 1.26.0

require (
	github.com/pkg/sftp v1.13.12
	github.com/hzip/hzip v0.0.0
	github.com/spf13/afero v1.16.1
)

require (
	github.com/kr/fs v0.1.0 // indirect
	golang.org/x/crypto v0.54.0 // indirect
	golang.org/x/sys v0.51.0 // indirect
	golang.org/x/text v0.42.0 // indirect
)

replace github.com/hzip/hzip => ../..
