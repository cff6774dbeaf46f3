//go:build linux

// Command meter runs a program, and prints its exit code, nanoseconds and peak bytes.
// Linux counts a parent's memory towards its child's peak, so the parent must be small.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
)

func main() {
	cmd := exec.Command(os.Args[1], os.Args[2:]...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	err := cmd.Run()
	if cmd.ProcessState == nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	usage, _ := cmd.ProcessState.SysUsage().(*syscall.Rusage)
	fmt.Println(cmd.ProcessState.ExitCode(), int64(time.Since(start)), usage.Maxrss<<10)
}
