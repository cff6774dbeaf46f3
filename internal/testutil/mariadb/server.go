// Package mariadb gives tests a real, throwaway database server on loopback.
//
// The server is MariaDB, or MySQL if REALMC_TEST_MYSQLD holds the path of its mysqld.
// The client programs are MariaDB's in both cases.
package mariadb

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"
)

// A Server is shared by the tests of a test binary, unless Dedicated started it.
type Server struct {
	// Address is host and port. Authority is the certificate that signed the server's.
	Address, Socket, Authority string
	// MySQL is true for MySQL, and false for MariaDB.
	MySQL bool

	dir  string
	kill func()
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
	if running != nil {
		running.stop()
	}
	return code
}

// Start returns the shared server, and starts it if need be. Without MariaDB it skips the test.
func Start(t testing.TB) *Server {
	t.Helper()
	p := chooseProduct(t)
	starting.Do(func() {
		running = &Server{}
		errStart = running.start(p, []string{"--innodb-buffer-pool-size=1G"})
	})
	if errStart != nil {
		t.Fatal(errStart)
	}
	return running
}

// start installs a server in a new folder and runs it. Call stop afterwards, even if start fails.
func (s *Server) start(p product, options []string) error {
	dir, err := os.MkdirTemp("", "realmc-db")
	if err != nil {
		return err
	}
	s.dir = dir
	s.MySQL = p.mysql
	s.Socket = filepath.Join(dir, "socket")
	s.Authority = filepath.Join(dir, "cert.pem")
	key := filepath.Join(dir, "key.pem")
	if err := writeCertificate(s.Authority, key); err != nil {
		return err
	}

	common := []string{"--no-defaults", "--datadir=" + filepath.Join(dir, "data"), "--tmpdir=" + dir}
	if os.Geteuid() == 0 {
		common = append(common, "--user=root")
	}
	out, err := exec.Command(p.installer, slices.Concat(common, p.installOptions)...).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s: %w: %s", p.installer, err, out)
	}

	command := slices.Concat([]string{p.server}, common, p.serverOptions, []string{
		"--bind-address=127.0.0.1",
		"--socket=" + s.Socket,
		"--ssl-cert=" + s.Authority,
		"--ssl-key=" + key,
		"--character-set-server=utf8mb4",
		"--innodb-flush-log-at-trx-commit=2",
	}, options)
	// Another test may take the port between its choice and the server's start.
	for range 3 {
		err = s.run(command)
		if err == nil || !strings.Contains(err.Error(), "Address already in use") {
			break
		}
	}
	return err
}

// supervise is a shell script that runs a server, and kills it when the script's input ends. The input ends however
// the tests end. The script closes its own output, so the output ends when the server exits.
const supervise = `"$@" & exec >/dev/null 2>&1; read -r _; kill -9 $!; wait`

// run starts the server on a free port, and returns once it answers. If it does not, the error has the server's log.
func (s *Server) run(command []string) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	s.Address = listener.Addr().String()
	_, port, _ := net.SplitHostPort(s.Address)
	_ = listener.Close()

	cmd := exec.Command("sh", slices.Concat([]string{"-c", supervise, "sh"}, command, []string{"--port=" + port})...)
	input, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	output, err := cmd.StderrPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	var log []byte
	exited := make(chan struct{})
	go func() {
		log, _ = io.ReadAll(output)
		close(exited)
	}()
	s.kill = sync.OnceFunc(func() {
		_ = input.Close()
		<-exited
		_ = cmd.Wait()
	})

	err = s.awaitAnswer(exited)
	if err != nil {
		s.kill()
		return fmt.Errorf("%s did not start: %w\n%s", command[0], err, log)
	}
	return nil
}

func (s *Server) awaitAnswer(exited <-chan struct{}) error {
	db := s.open("")
	defer db.Close()
	timeout := time.After(2 * time.Minute)
	for {
		err := db.Ping()
		if err == nil {
			return nil
		}
		select {
		case <-exited:
			return errors.New("it exited")
		case <-timeout:
			return err
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// stop kills the server, and removes its files.
func (s *Server) stop() {
	if s.kill != nil {
		s.kill()
	}
	_ = os.RemoveAll(s.dir)
}

// ownSession holds the settings of the sessions that load and inspect a test's data, so that the server's options do
// not affect them. They stay out of the binary log, whose rules forbid some statements.
var ownSession = map[string]string{
	"autocommit":  "1",
	"sql_log_bin": "0",
	"sql_mode":    "'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'",
}

func (s *Server) open(database string) *sql.DB {
	c := mysql.NewConfig()
	c.User = "root"
	c.Net = "unix"
	c.Addr = s.Socket
	c.DBName = database
	c.Params = ownSession
	c.MultiStatements = true
	c.InterpolateParams = true
	c.Logger = &mysql.NopLogger{}
	connector, _ := mysql.NewConnector(c) // these settings are valid
	return sql.OpenDB(connector)
}
