// Package mariadb gives tests a real, throwaway MariaDB on loopback.
package mariadb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/realmc/realmc/internal/testutil"
)

// A Server is the one server of a test binary.
type Server struct {
	// Address is host and port. Authority is the certificate that signed the server's.
	Address, Socket, Authority string

	dir  string
	cmd  *exec.Cmd
	stop func() error
}

var (
	starting sync.Once
	running  *Server
	errStart error
)

// Stopping is for TestMain: it runs the tests, and then stops the server if one was started.
type Stopping struct{ M *testing.M }

// Run returns the tests' exit code.
func (s Stopping) Run() int {
	code := s.M.Run()
	if running != nil && running.cmd != nil {
		_ = running.stop()
		_ = running.cmd.Wait()
	}
	if running != nil {
		_ = os.RemoveAll(running.dir)
	}
	return code
}

// Start returns the server, and starts it if need be. Without MariaDB it skips the test.
func Start(t testing.TB) *Server {
	t.Helper()
	server, install := testutil.Need(t, "mariadbd"), testutil.Need(t, "mariadb-install-db")
	starting.Do(func() {
		running = &Server{}
		errStart = running.start(server, install)
	})
	if errStart != nil {
		t.Fatal(errStart)
	}
	return running
}

func (s *Server) start(server, install string) (err error) {
	if s.dir, err = os.MkdirTemp("", "realmc-db"); err != nil {
		return err
	}
	s.Socket, s.Authority = filepath.Join(s.dir, "socket"), filepath.Join(s.dir, "cert.pem")
	key, log := filepath.Join(s.dir, "key.pem"), filepath.Join(s.dir, "log")
	common := []string{"--no-defaults", "--datadir=" + filepath.Join(s.dir, "data"), "--tmpdir=" + s.dir, "--innodb-buffer-pool-size=1G"}
	if os.Geteuid() == 0 {
		common = append(common, "--user=root")
	}
	if out, err := exec.Command(install, append(common, "--auth-root-authentication-method=normal", "--skip-test-db")...).CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	s.Address = listener.Addr().String()
	_, port, _ := net.SplitHostPort(s.Address)
	if err := errors.Join(listener.Close(), writeCertificate(s.Authority, key)); err != nil {
		return err
	}
	// The shell kills the server when its input ends, as that does however the tests end.
	args := append([]string{"-c", `"$@" & read -r _; kill -9 $!; wait`, "sh", server}, common...)
	cmd := exec.Command("sh", append(args, "--bind-address=127.0.0.1", "--port="+port, "--socket="+s.Socket, "--log-error="+log,
		"--ssl-cert="+s.Authority, "--ssl-key="+key, "--character-set-server=utf8mb4", "--innodb-flush-log-at-trx-commit=2")...)
	input, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return err
	}
	s.cmd, s.stop = cmd, input.Close
	db := s.open("")
	defer db.Close()
	for deadline := time.Now().Add(2 * time.Minute); db.PingContext(context.Background()) != nil; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			out, _ := os.ReadFile(log)
			return fmt.Errorf("MariaDB did not start:\n%s", out)
		}
	}
	return nil
}

func (s *Server) open(database string) *sql.DB {
	c := mysql.NewConfig()
	c.User, c.Net, c.Addr, c.DBName, c.MultiStatements, c.InterpolateParams, c.Logger = "root", "unix", s.Socket, database, true, true, &mysql.NopLogger{}
	connector, _ := mysql.NewConnector(c) // these settings are valid
	return sql.OpenDB(connector)
}
