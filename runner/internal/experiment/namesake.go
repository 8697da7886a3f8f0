package experiment

import "os"

// IsOtherFile reports whether path leads to a file that is not the experiment's.
// A copy keeps the name of its original, so names do not tell them apart. A path
// that leads nowhere may be where this very file was before it moved.
func (x *Experiment) IsOtherFile(path string) bool {
	ours, ourErr := os.Stat(x.File)
	theirs, theirErr := os.Stat(path)
	return ourErr == nil && theirErr == nil && !os.SameFile(ours, theirs)
}
