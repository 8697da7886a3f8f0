package main

import (
	"os"
	"time"
)

// cacheSize returns the bytes in the cache and its write-ahead log.
func (w workspace) cacheSize() (bytes float64) {
	for _, suffix := range []string{"", "-wal", "-shm"} {
		if info, err := os.Stat(w.cache() + suffix); err == nil {
			bytes += float64(info.Size())
		}
	}
	return bytes
}

// watchCache samples the cache's size until peak is called. SQLite deletes the
// write-ahead log on closing, so the size after a run leaves it out.
func (w workspace) watchCache() (peak func() float64) {
	largest := make(chan float64)
	go func() {
		ticker := time.NewTicker(10 * time.Millisecond)
		defer ticker.Stop()
		for size := 0.0; ; {
			select {
			case <-ticker.C:
				size = max(size, w.cacheSize())
			case largest <- size:
				return
			}
		}
	}()
	return func() float64 { return max(<-largest, w.cacheSize()) }
}
