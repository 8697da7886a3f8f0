package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// pending returns a batch of one task, and a function that sets what squeue does.
// The tests run on synctest's clock, so that their hours take no time.
func pending(t *testing.T) (b *Batch, squeue func(script string), asked func() int) {
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	b = &Batch{Order: Order{Tasks: [][]int{{0}}}, JobName: "name", Jobs: []string{"7"}, ArraySize: 10, dir: t.TempDir(), states: map[int]state{}}
	must(t, b.save())
	must(t, os.WriteFile(filepath.Join(bin, "squeue"), []byte("#!/bin/sh\necho >>\"$PATH/calls\"\n. \"$PATH/script\"\n"), 0o777))
	squeue = func(script string) { must(t, os.WriteFile(filepath.Join(bin, "script"), []byte(script), 0o666)) }
	squeue("echo 7 0 PENDING Priority")
	return b, squeue, func() int {
		calls, _ := os.ReadFile(filepath.Join(bin, "calls"))
		return len(calls)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startWaiting(t *testing.T, b *Batch, silences *int) <-chan error {
	done := make(chan error, 1)
	go func() { done <- b.Wait(t.Context(), func(Progress) {}, func(error) { *silences++ }) }()
	return done
}

// pass lets time go by, and the waiter come to rest.
func pass(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
}

func TestWaitSparesTheControllerAndOutlastsItsRestart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, squeue, asked := pending(t)
		silences := 0
		done := startWaiting(t, b, &silences)
		if pass(time.Minute); asked() > 3 {
			t.Errorf("asked %d times in the first minute", asked())
		}
		squeue("exit 1")
		if pass(30 * time.Minute); len(done) > 0 || silences != 1 {
			t.Fatalf("gave up, or told of the silence %d times", silences)
		}
		squeue("echo 7 0 COMPLETED None")
		must(t, <-done)
	})
}

func TestWaitGivesUpInTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, squeue, _ := pending(t)
		squeue("exit 1")
		if err := <-startWaiting(t, b, new(int)); err == nil || !strings.Contains(err.Error(), "orbitrun collect") {
			t.Errorf("got %v", err)
		}
	})
}

func TestWaitEndsSoonAfterTheLastReport(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, squeue, _ := pending(t)
		done := startWaiting(t, b, new(int))
		pass(10 * time.Minute)
		squeue("exit 1")
		must(t, b.WriteReport(0, Report{Finished: true}))
		if pass(5 * time.Second); len(done) == 0 {
			t.Fatal("still waiting")
		}
		must(t, <-done)
	})
}

func TestUnansweredSubmissionStaysInDoubtForAWhile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b, squeue, _ := pending(t)
		b.Jobs, b.Unanswered = nil, &Attempt{Since: time.Now()}
		must(t, b.save())
		squeue("")
		done := startWaiting(t, b, new(int))
		if pass(patience + time.Minute); len(done) > 0 {
			t.Fatal("an empty listing was taken for the end")
		}
		must(t, <-done)
	})
}
