package cache

import "golang.org/x/sys/unix"

func onNetwork(dir string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(dir, &fs) == nil && isNetworkType(uint32(fs.Type))
}

func isNetworkType(magic uint32) bool {
	const lustre, gpfs, beegfs, panfs, gfs2, orangefs, weka = 0x0bd00bd0, 0x47504653, 0x19830326, 0xaad7aaea, 0x01161970, 0x20030528, 0x18031977
	switch magic {
	case unix.NFS_SUPER_MAGIC, unix.SMB_SUPER_MAGIC, unix.SMB2_SUPER_MAGIC, unix.CIFS_SUPER_MAGIC,
		unix.AFS_SUPER_MAGIC, unix.AFS_FS_MAGIC, unix.CEPH_SUPER_MAGIC, unix.CODA_SUPER_MAGIC,
		unix.OCFS2_SUPER_MAGIC, unix.V9FS_MAGIC, lustre, gpfs, beegfs, panfs, gfs2, orangefs, weka,
		unix.FUSE_SUPER_MAGIC: // FUSE may be local, but sshfs and GlusterFS are not.
		return true
	}
	return false
}
