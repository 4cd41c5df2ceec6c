package options

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	// pflag imports net, which makes a plain "go build" link the C library. That
	// doubles what start-up costs over an empty program.
	"github.com/pborman/getopt/v2"
)

// A setter takes a flag's argument, which is empty if it has none.
type setter func(argument string) error

func (s setter) Set(argument string, _ getopt.Option) error { return s(argument) }
func (s setter) String() string                             { return "" }

// apply sets the flags that args give, before or after operands, and returns the
// operands and the short flags that were used. args[0] is the program's name.
func apply(flags []Flag, args []string) (operands []string, shorts []rune, err error) {
	noteShort := func(option getopt.Option) bool {
		if name := []rune(option.Name()); len(name) == len("-v") {
			shorts = append(shorts, name[1])
		}
		return true
	}
	set := getopt.New()
	for _, f := range flags {
		if option := set.FlagLong(f.set, f.Long, f.Short); f.Argument == "" {
			option.SetFlag()
		}
	}
	for {
		if err := set.Getopt(args, noteShort); err != nil {
			if e, ok := errors.AsType[*getopt.Error](err); ok && e.ErrorCode == getopt.Invalid {
				err = fmt.Errorf("invalid value %q for %s: %w", e.Parameter, e.Name, err)
			}
			return nil, nil, err
		}
		args = set.Args()
		if len(args) == 0 || set.State() == getopt.DashDash {
			return append(operands, args...), shorts, nil
		}
		operands = append(operands, args[0]) // and it takes the name's place
	}
}

const highestZstdLevel = 22

// withZstdLevels returns args with each of zstd's -10 to -22 made -9. As a bundle
// of two flags it would mean its last digit.
func withZstdLevels(flags []Flag, args []string) []string {
	takesArgument := func(long string, short rune) bool {
		return slices.ContainsFunc(flags, func(f Flag) bool { return f.Argument != "" && (f.Long == long || f.Short == short) })
	}
	args = slices.Clone(args)
	for i := 1; i < len(args) && args[i] != "--"; i++ {
		word := args[i]
		if long, ok := strings.CutPrefix(word, "--"); ok || !strings.HasPrefix(word, "-") {
			if ok && takesArgument(long, -1) {
				i++
			}
			continue
		}
		end := strings.IndexFunc(word, func(short rune) bool { return takesArgument("", short) })
		if end < 0 {
			end = len(word)
		}
		for _, digits := range strings.FieldsFunc(word[:end], func(r rune) bool { return r < '0' || r > '9' }) {
			if len(digits) == 2 && digits >= "10" && digits <= strconv.Itoa(highestZstdLevel) {
				args[i] = strings.Replace(args[i], digits, "9", 1)
			}
		}
		if end == len(word)-1 {
			i++
		}
	}
	return args
}
