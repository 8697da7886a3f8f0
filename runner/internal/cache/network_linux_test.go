package cache

import "testing"

// The numbers are those that stat -f -c %t prints.
func TestNetworkTypes(t *testing.T) {
	for name, c := range map[string]struct {
		magic   uint32
		network bool
	}{
		"nfs": {0x6969, true}, "cifs": {0xff534d42, true}, "lustre": {0xbd00bd0, true}, "gpfs": {0x47504653, true},
		"ext4": {0xef53, false}, "tmpfs": {0x1021994, false}, "overlayfs": {0x794c7630, false},
	} {
		if isNetworkType(c.magic) != c.network {
			t.Errorf("%s: want %t", name, c.network)
		}
	}
	if onNetwork("/proc") {
		t.Error("/proc is taken for a network file system")
	}
}
