package testfs

import "io/fs"

// A WrongAnswer is a fault that comes without an error. Calls that cannot give it work as usual.
type WrongAnswer string

// The wrong answers.
const (
	EarlyEnd WrongAnswer = "a read or write that ends halfway"
	SizeZero WrongAnswer = "a size of 0"
	Folder   WrongAnswer = "a folder in place of a file"
)

// Error lets Hooked.Before return the answer.
func (w WrongAnswer) Error() string { return string(w) }

type wrongInfo struct {
	fs.FileInfo
	wrong WrongAnswer
}

func (i wrongInfo) Size() int64 { return 0 }
func (i wrongInfo) IsDir() bool { return i.wrong == Folder }

func (i wrongInfo) Mode() fs.FileMode {
	if i.IsDir() {
		return i.FileInfo.Mode() | fs.ModeDir
	}
	return i.FileInfo.Mode()
}
