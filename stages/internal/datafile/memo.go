package datafile

import (
	"bytes"
	"reflect"
	"slices"
	"sync"
)

// A Memo remembers the files read last, since every variant of an experiment
// checks its data before one of them runs. It is safe for concurrent use.
type Memo struct {
	mutex sync.Mutex
	// recent ends with the one read last.
	recent []reading
}

type reading struct {
	content []byte
	layout  Layout
	series  Series
	err     error
}

// Read is [Read]. Neither the content nor the series may be changed afterwards.
func (m *Memo) Read(content []byte, layout Layout) (Series, error) {
	const kept = 4
	m.mutex.Lock()
	defer m.mutex.Unlock()
	for _, r := range m.recent {
		// Contents that share their memory compare at once.
		if reflect.DeepEqual(r.layout, layout) && bytes.Equal(r.content, content) {
			return r.series, r.err
		}
	}
	if len(m.recent) == kept {
		m.recent = slices.Delete(m.recent, 0, 1)
	}
	series, err := Read(content, layout)
	m.recent = append(m.recent, reading{content, layout, series, err})
	return series, err
}
