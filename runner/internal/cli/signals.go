package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// The causes of an interruption. Only Ctrl-C cancels jobs on a cluster: SIGTERM
// may be a logout.
var (
	errCtrlC      = errors.New("interrupted")
	errTerminated = errors.New("terminated")
)

// watchSignals returns a context that ends at the first interruption. A second
// one ends the process, which is as safe as any other kill.
func watchSignals() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	// A closed pipe becomes an error, so that the cache is still closed in order.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		if <-signals == os.Interrupt {
			cancel(errCtrlC)
		} else {
			cancel(errTerminated)
		}
		<-signals
		os.Exit(exitInterrupted)
	}()
	return ctx
}
