package backend

import (
	"io/fs"
	"time"
)

// afero's sftpfs, on github.com/pkg/sftp.
func init() {
	register(&Backend{
		Name: "sftpfs",
		Traits: Distant | ShowsOwners | HasLinks | OwnLstat | ReadsBack | ReadsAt | RenameKeepsSettings |
			IgnoresAppend | LosesWriteAt | LosesShortCount | ChmodsAtOpen | VagueErrors | RenameKeepsOld,
		Recognize: recognizeSFTPFile,
		MaxWrite:  32 << 10, // one packet
		TimeStep:  time.Second,
	})
}

// recognizeSFTPFile looks for the fields of sftp.FileStat.
func recognizeSFTPFile(info fs.FileInfo) (Identity, bool) {
	uid, hasUser := systemNumber(info, "UID")
	gid, hasGroup := systemNumber(info, "GID")
	return Identity{UID: uid, GID: gid}, hasUser && hasGroup
}
