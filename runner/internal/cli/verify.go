package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
	"github.com/orbitrun/orbitrun/runner/internal/engine"
	"github.com/orbitrun/orbitrun/runner/internal/experiment"
	"github.com/orbitrun/orbitrun/runner/internal/manifest"
	"github.com/orbitrun/orbitrun/runner/internal/publish"
	"github.com/orbitrun/orbitrun/runner/internal/tabular"
	"github.com/orbitrun/orbitrun/runner/internal/verify"
)

type verifyFlags struct {
	runFlags
	against   string
	tolerance float64
	discard   bool
}

func (p *program) verifyCommand() *cobra.Command {
	var f verifyFlags
	command := &cobra.Command{
		Use:   "verify FILE",
		Short: "Recompute, and compare with the cache or with a colleague's results",
		Long: `Verify checks every blob of the cache against its hash, and recomputes each stage from
its cached inputs. With --against it recomputes everything without the cache, and
compares with another run's manifest.json and tables.

A stage passes if it is identical, differs by rounding, or has amplified another
processor's rounding, as a chaotic trajectory does. It fails if it is different or missing.
` + exitHelp,
		Example: `  orbitrun verify two-mode.yaml
  orbitrun verify two-mode.yaml --against theirs/manifest.json`,
		Args: operands(1, anExperiment),
		RunE: action(func(ctx context.Context, args []string) error { return p.verify(ctx, args[0], f) }),
	}
	p.addRunFlags(command, &f.runFlags, "")
	flags := command.Flags()
	// A script may pass the flags of run to every command, though verify writes no files.
	flags.Lookup("out").Hidden, flags.Lookup("no-report").Hidden = true, true
	flags.StringVar(&f.against, "against", "", "compare with the output folder or manifest at `PATH`")
	flags.Float64Var(&f.tolerance, "tolerance", 1e-9, "the largest relative difference `X` that counts as rounding")
	flags.BoolVar(&f.discard, "discard", false, "remove from the cache the results that are different")
	command.MarkFlagsMutuallyExclusive("against", "discard")
	command.PreRunE = func(command *cobra.Command, _ []string) error { return refuse(command.ValidateFlagGroups()) }
	return command
}

// A verification is what verify prints.
type verification struct {
	Stages []verifiedStage `json:"stages"`
	Damage []string        `json:"damage,omitempty"`
	failed int
}

type verifiedStage struct {
	Variant string `json:"variant"`
	Point   string `json:"point,omitempty"`
	ID      string `json:"id"`
	Verdict string `json:"verdict"`
	Detail  string `json:"detail"`
}

func (v *verification) add(c manifest.Record, stage string, finding verify.Finding) {
	v.Stages = append(v.Stages, verifiedStage{c.Variant, c.Place(), stage, finding.Verdict.String(), finding.Detail})
	if !finding.Verdict.Passes() {
		v.failed++
	}
}

func (p *program) verify(ctx context.Context, path string, f verifyFlags) error {
	if !(f.tolerance >= 0 && f.tolerance < 1) {
		return refusef("--tolerance must be at least 0 and below 1, not %g", f.tolerance)
	}
	x, err := p.load(path, f.runFlags)
	if err != nil {
		return err
	}
	var v verification
	if f.against != "" {
		err = p.verifyFolder(ctx, x, f, &v)
	} else {
		err = p.withEngine(ctx, cache.Options{}, f.jobs, func(config engine.Config) error { return p.verifyCache(ctx, x, config, f, &v) })
	}
	if err != nil {
		return err
	}
	var failure error
	if len(v.Damage) > 0 {
		failure = fmt.Errorf("verification failed: the cache had %s, now removed, and computed again if this experiment needs them", count(len(v.Damage), "damaged part"))
	} else if v.failed > 0 {
		failure = fmt.Errorf("verification failed for %d of %s", v.failed, count(len(v.Stages), "stage"))
	}
	if f.json {
		return cmp.Or(failure, json.NewEncoder(p.stdout).Encode(v))
	}
	list := newListing("variant", "stage", "verdict", "detail")
	for _, s := range v.Stages {
		list.add(s.Variant+" "+s.Point, s.ID, s.Verdict, s.Detail)
	}
	if failure == nil {
		list.Notes = []string{"Verified " + count(len(v.Stages), "stage") + "."}
	}
	return cmp.Or(failure, tabular.Write(p.stdout, list.Table, tabular.Text))
}

func (p *program) verifyCache(ctx context.Context, x *experiment.Experiment, config engine.Config, f verifyFlags, v *verification) error {
	if config.Cache == nil {
		return p.noCache()
	}
	damage, err := config.Cache.Check()
	for _, fault := range damage {
		p.Log.Warn().Msg(fault.Error())
		v.Damage = append(v.Damage, fault.Error())
	}
	if err != nil {
		return err
	}
	// Each key is judged once, however many cases share it.
	var mu sync.Mutex
	findings := map[digest.Key]func() (verify.Finding, error){}
	judge := func(s *engine.Stage) (verify.Finding, error) {
		if !s.HasResult() {
			return verify.Cached(s, f.tolerance)
		}
		mu.Lock()
		key := s.Key()
		if findings[key] == nil {
			findings[key] = sync.OnceValues(func() (verify.Finding, error) { return verify.Cached(s, f.tolerance) })
		}
		finding := findings[key]
		mu.Unlock()
		return finding()
	}
	wrong := map[digest.Key]cache.Facts{}
	err = p.evaluate(engine.New(ctx, x, config), everyCase(x), engine.Hooks{
		Stage: func(s *engine.Stage) error {
			_, err := judge(s)
			return err
		},
		Case: func(c *engine.Evaluation) error {
			record := c.Record()
			for _, s := range c.Stages {
				finding, _ := judge(s) // An error has ended the run in the stage's hook.
				if v.add(record, s.ID, finding); finding.Verdict == verify.Different && f.discard {
					wrong[s.Key()] = s.Result().Facts
				}
			}
			return nil
		},
	})
	for key, facts := range wrong {
		err = errors.Join(err, config.Cache.Forget(key, facts))
	}
	return err
}

func (p *program) verifyFolder(ctx context.Context, x *experiment.Experiment, f verifyFlags, v *verification) error {
	theirs, err := verify.OpenFolder(f.against)
	if err != nil {
		return refuse(err)
	}
	shared := slices.DeleteFunc(everyCase(x), func(i int) bool {
		c, err := x.Case(i)
		return err == nil && !theirs.Has(manifest.Record{Variant: c.Variant, Point: c.Point})
	})
	if len(shared) == 0 {
		return refusef("%s has none of the variants and points of %s", f.against, x.File)
	} else if len(shared) < x.Len() {
		p.Log.Warn().Msgf("%s has only %d of the %d variants and points; the others are not verified", f.against, len(shared), x.Len())
	}
	if more := len(theirs.Cases) - len(shared); more > 0 {
		p.Log.Warn().Msgf("%d of the %d variants and points in %s are not verified", more, len(theirs.Cases), f.against)
	}
	for _, s := range theirs.Cases[0].Stages {
		if !slices.Contains(stageIDs(x), s.ID) {
			p.Log.Warn().Msgf("stage %q of %s is not verified, as %s has no such stage", s.ID, f.against, x.File)
		}
	}
	if finding, present := theirs.Sweep(); present {
		v.add(manifest.Record{}, publish.SweepTable, finding)
	}
	scratch, err := os.MkdirTemp("", "orbitrun-verify-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	p.cachePath = filepath.Join(scratch, "cache.db")
	return p.withEngine(ctx, cache.Options{Create: true}, f.jobs, func(config engine.Config) error {
		config.Log = p.Log.Level(zerolog.WarnLevel)
		if theirs.Build.Code != config.Code.String() {
			p.Log.Info().Msgf("%s was made by other code (version %s, %s)", f.against, theirs.Build.Version, theirs.Build.Go)
		}
		return p.evaluate(engine.New(ctx, x, config), shared, engine.Hooks{Case: func(c *engine.Evaluation) error {
			findings, err := theirs.Compare(c, config.Code.String(), f.tolerance)
			for i, finding := range findings {
				v.add(c.Heading(), c.Stages[i].ID, finding)
			}
			return err
		}})
	})
}
