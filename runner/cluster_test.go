package runner_test

import (
	"errors"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// startSlurm starts a cluster of one node on loopback, which lasts as long as the
// test. It returns the setting that points Slurm's commands at it.
func startSlurm(t *testing.T) (conf string) {
	programs := map[string]string{}
	for _, name := range []string{"slurmctld", "slurmd", "sbatch", "squeue", "scancel", "scontrol", "sinfo"} {
		path, err := exec.LookPath(name)
		if err != nil {
			path, err = exec.LookPath("/usr/sbin/" + name)
		}
		if err != nil && os.Getenv("ORBITRUN_REQUIRE_TOOLS") != "" {
			t.Fatalf("%s is not installed, and ORBITRUN_REQUIRE_TOOLS is set", name)
		} else if err != nil {
			t.Skipf("%s is not installed (Debian: slurmctld, slurmd, slurm-client)", name)
		}
		programs[name] = path
	}
	dir, dirErr := os.MkdirTemp("", "slurm") // short, for it holds sockets
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	host, hostErr := os.Hostname()
	me, userErr := user.Current()
	template, readErr := os.ReadFile("testdata/slurm.conf.in")
	must(t, errors.Join(dirErr, hostErr, userErr, readErr))
	host, _, _ = strings.Cut(host, ".")
	ports := freePorts(t, 2)
	l := &lab{t: t, dir: dir, env: []string{"SLURM_CONF=" + filepath.Join(dir, "slurm.conf")}}
	l.write("slurm.conf", strings.NewReplacer("@HOST@", host, "@USER@", me.Username, "@DIR@", dir,
		"@CONTROLLER_PORT@", ports[0], "@NODE_PORT@", ports[1]).Replace(string(template)))
	must(t, errors.Join(os.Mkdir(l.path("state"), 0o755), os.Mkdir(l.path("spool"), 0o755)))

	for _, args := range [][]string{{"slurmctld", "-D"}, {"slurmd", "-D", "-N", "localhost"}} {
		daemon := l.command(programs[args[0]], args[1:]...)
		daemon.Stdout, daemon.Stderr = nil, nil // A pipe would be held open by its children.
		daemon.Args = append(daemon.Args, "-L", l.path(args[0]+".log"))
		daemon.start()
		t.Cleanup(func() {
			_ = daemon.Process.Signal(syscall.SIGTERM)
			_ = daemon.Wait()
			if log, _ := os.ReadFile(l.path(args[0] + ".log")); t.Failed() {
				t.Logf("%s:\n%s", args[0], log)
			}
		})
		if args[0] == "slurmctld" { // or its clients back off for seconds
			await(t, "the controller", func() bool {
				connection, err := net.Dial("tcp", "127.0.0.1:"+ports[0])
				return err == nil && connection.Close() == nil
			})
		}
	}
	await(t, "the node", func() bool { return strings.HasPrefix(l.ask("sinfo", "--noheader", "--format=%t"), "idle\n") })
	t.Cleanup(func() {
		l.ask("scancel", "--user="+me.Username)
		await(t, "the jobs to end", func() bool { return l.ask("squeue", "--noheader") == "" })
	})
	return l.env[0]
}

func freePorts(t *testing.T, n int) (ports []string) {
	for range n {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		defer func() { must(t, listener.Close()) }()
		ports = append(ports, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

// ask returns what one of Slurm's commands prints.
func (l *lab) ask(program string, args ...string) string {
	return l.command(program, args...).start().exits(0).stdout.String()
}
