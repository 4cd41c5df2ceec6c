package pipeline

import "syscall"

// yieldThread lets another process have the processor, such as the one at the
// other end of our pipe. The call cannot fail.
func yieldThread() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
