package codec_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/hzip/hzip/codec"
)

func Example() {
	var file bytes.Buffer
	w := codec.NewWriter(&file)
	_, err := io.WriteString(w, "hello, hzip\n")
	if err := errors.Join(err, w.Close()); err != nil {
		log.Fatal(err)
	}

	if _, err := io.Copy(os.Stdout, codec.NewReader(&file)); err != nil {
		log.Fatal(err)
	}
	// Output: hello, hzip
}

func ExampleDecode() {
	packed := codec.Encode(nil, []byte("abracadabra"), codec.WithLevel(9))

	plain, err := codec.Decode(nil, packed)
	fmt.Printf("%s %v\n", plain, err)

	_, err = codec.Decode(nil, packed, codec.WithMaxSize(10))
	fmt.Println(errors.Is(err, codec.ErrTooLarge))
	// Output:
	// abracadabra <nil>
	// true
}

func ExampleReaderAt() {
	packed := codec.Encode(nil, []byte(strings.Repeat("0123456789", 100_000)))

	r, err := codec.NewReaderAt(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		log.Fatal(err)
	}
	part := make([]byte, 5)
	if _, err := r.ReadAt(part, 777_777); err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Size(), string(part))
	// Output: 1000000 78901
}

func ExampleReader_Search() {
	r := codec.NewReader(bytes.NewReader(codec.Encode(nil, []byte("abcabcabc"))))
	count, err := r.Search([]byte("abcabc"), func(offset int64) error {
		_, err := fmt.Println("at", offset)
		return err
	})
	fmt.Println(count, err)
	// Output:
	// at 0
	// at 3
	// 2 <nil>
}

func ExampleRecover() {
	var file bytes.Buffer
	z := codec.NewWriter(&file)
	for _, line := range []string{"first\n", "second\n", "third\n"} {
		_, err := z.Write([]byte(line))
		if err := errors.Join(err, z.Flush()); err != nil { // so that each line is a block
			log.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		log.Fatal(err)
	}
	damaged := bytes.Replace(file.Bytes(), []byte("second"), []byte("sec?nd"), 1)

	var saved strings.Builder
	err := codec.Recover(&saved, bytes.NewReader(damaged), func(gap codec.Gap) {
		fmt.Println("lost", gap.Size, "bytes at offset", gap.Offset)
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", saved.String())
	// Output:
	// lost 7 bytes at offset 6
	// "first\n\x00\x00\x00\x00\x00\x00\x00third\n"
}
