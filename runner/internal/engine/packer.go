package engine

import (
	"sync"
	"time"

	"github.com/orbitrun/orbitrun/runner/internal/cache"
	"github.com/orbitrun/orbitrun/runner/internal/digest"
)

// A pack is stored when it is this large or this old, whichever comes first. The
// age bounds the work that a kill can lose.
const (
	packSize = 1 << 20
	packAge  = 200 * time.Millisecond
)

// A packer gathers finished items and stores them. A fault stops the engine.
type packer struct {
	engine *Engine
	family cache.Family
	stop   chan struct{}
	timer  sync.WaitGroup

	mu   sync.Mutex
	pack cache.Pack
}

func (e *Engine) newPacker(family cache.Family) *packer {
	p := &packer{engine: e, family: family, stop: make(chan struct{})}
	p.timer.Go(func() {
		for tick := time.Tick(packAge); ; {
			select {
			case <-tick:
				p.flush()
			case <-e.ctx.Done(): // at once, since an item may be slow to end
				p.flush()
				return
			case <-p.stop:
				return
			}
		}
	})
	return p
}

func (p *packer) add(entry cache.Pack) {
	p.mu.Lock()
	p.pack = append(p.pack, entry...)
	full := len(p.pack) >= packSize
	p.mu.Unlock()
	if full {
		p.flush()
	}
}

func (p *packer) flush() {
	p.mu.Lock()
	pack := p.pack
	p.pack = make(cache.Pack, 0, min(cap(pack), len(pack)+len(pack)/8))
	p.mu.Unlock()
	if len(pack) > 0 {
		_ = p.engine.fault(p.engine.Cache.PutPack(p.engine.Run, p.family, pack))
	}
}

func (p *packer) close() {
	close(p.stop)
	p.timer.Wait()
	p.flush()
}

type familyLock struct {
	sync.Mutex
	// users counts those who hold it or wait for it, under the engine's lock.
	users int
}

// lockFamily must be called with a processor held, which it lends out while it waits.
func (e *Engine) lockFamily(key digest.Key) (unlock func()) {
	e.mu.Lock()
	lock := e.families[key]
	if lock == nil {
		lock = new(familyLock)
		e.families[key] = lock
	}
	lock.users++
	e.mu.Unlock()
	if !lock.TryLock() {
		e.processors.release()
		lock.Lock()
		e.processors.acquire()
	}
	return func() {
		lock.Unlock()
		e.mu.Lock()
		defer e.mu.Unlock()
		if lock.users--; lock.users == 0 {
			delete(e.families, key)
		}
	}
}
