package options

import (
	"errors"
	"fmt"

	// pflag imports net, which makes a plain "go build" link the C library. That
	// doubles what start-up costs over an empty program.
	"github.com/pborman/getopt/v2"
)

// A setter takes a flag's argument, which is empty if it has none.
type setter func(argument string) error

func (s setter) Set(argument string, _ getopt.Option) error { return s(argument) }
func (s setter) String() string                             { return "" }

// apply sets the flags that args give, before or after operands, and returns the
// operands. args[0] is the program's name.
func apply(flags []Flag, args []string) (operands []string, err error) {
	set := getopt.New()
	for _, f := range flags {
		if option := set.FlagLong(f.set, f.Long, f.Short); f.Argument == "" {
			option.SetFlag()
		}
	}
	for {
		if err := set.Getopt(args, nil); err != nil {
			if e, ok := errors.AsType[*getopt.Error](err); ok && e.ErrorCode == getopt.Invalid {
				err = fmt.Errorf("invalid value %q for %s: %w", e.Parameter, e.Name, err)
			}
			return nil, err
		}
		if args = set.Args(); len(args) == 0 || set.State() == getopt.DashDash {
			return append(operands, args...), nil
		}
		operands = append(operands, args[0]) // and it takes the name's place
	}
}
