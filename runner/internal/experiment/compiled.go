package experiment

import (
	"reflect"
	"slices"
	"sync"

	"github.com/orbitrun/orbitrun/runner/internal/kind"
	"github.com/orbitrun/orbitrun/runner/internal/outcome"
	"github.com/orbitrun/orbitrun/runner/param"
)

// keptSystems bounds the memory that a long sweep takes.
const keptSystems = 32

// A systemCache holds the systems used last, so that cases share them.
type systemCache struct {
	mutex sync.Mutex
	// recent ends with the one used last.
	recent []compiledSystem
}

type compiledSystem struct {
	settings []outcome.Setting
	system   reflect.Value
}

// compile keeps no failure, since the offsets of its problems belong to one
// spelling of the settings.
func (c *systemCache) compile(definition kind.System, spec reflect.Value, settings []outcome.Setting) (reflect.Value, []param.Problem) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if i := slices.IndexFunc(c.recent, func(s compiledSystem) bool { return slices.Equal(s.settings, settings) }); i >= 0 {
		found := c.recent[i]
		c.recent = append(slices.Delete(c.recent, i, i+1), found)
		return found.system, nil
	}
	system, problems := definition.Compile(spec)
	if len(problems) > 0 {
		return reflect.Value{}, problems
	}
	if len(c.recent) == keptSystems {
		c.recent = slices.Delete(c.recent, 0, 1)
	}
	c.recent = append(c.recent, compiledSystem{slices.Clone(settings), system})
	return system, nil
}
