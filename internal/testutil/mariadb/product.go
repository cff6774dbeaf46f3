package mariadb

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
)

const (
	// mysqldVariable holds the path of MySQL's server. If it is empty, the tests use MariaDB.
	mysqldVariable = "REALMC_TEST_MYSQLD"
	// listVariable names a file in which to list the tests that use a database.
	listVariable = "REALMC_TEST_LIST"
)

// OnMySQL reports whether the tests use MySQL rather than MariaDB. It starts no server.
func OnMySQL(t testing.TB) bool {
	t.Helper()
	listTest(t)
	return os.Getenv(mysqldVariable) != ""
}

// NeedMariaDB skips the test on MySQL. The feature is what the test needs, such as "Oracle mode".
func NeedMariaDB(t testing.TB, feature string) {
	t.Helper()
	if OnMySQL(t) {
		t.Skipf("only MariaDB has %s", feature)
	}
}

// NeedMySQL skips the test on MariaDB. The feature is what the test needs, such as "gtid_mode".
func NeedMySQL(t testing.TB, feature string) {
	t.Helper()
	if !OnMySQL(t) {
		t.Skipf("only MySQL has %s", feature)
	}
}

// listTest adds the test to the list from which test.sh picks the tests to repeat on MySQL.
// A line has the package's folder, a tab, and a pattern for "go test -run".
func listTest(t testing.TB) {
	t.Helper()
	path := os.Getenv(listVariable)
	if path == "" {
		return
	}
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	list, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	defer list.Close()
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	_, err = fmt.Fprintf(list, "%s\t%s\n", dir, pattern)
	if err != nil {
		t.Fatal(err)
	}
}

// A product says how to install and run MariaDB or MySQL.
type product struct {
	mysql          bool
	installer      string
	installOptions []string
	server         string
	serverOptions  []string
}

func chooseProduct(t testing.TB) product {
	t.Helper()
	if OnMySQL(t) {
		return mysqlAt(os.Getenv(mysqldVariable))
	}
	return product{
		server:         testutil.Need(t, "mariadbd"),
		installer:      testutil.Need(t, "mariadb-install-db"),
		installOptions: []string{"--auth-root-authentication-method=normal", "--skip-test-db"},
	}
}

// mysqlAt returns MySQL as it runs in production: with its default strict sql_mode, and a binary log of rows.
func mysqlAt(mysqld string) product {
	// The default folder for exports exists only where a system package has installed MySQL.
	common := []string{"--secure-file-priv=NULL"}
	// The npm package keeps its messages beside the server. It has no files of character sets, as the usual sets are
	// built in, but the server must not find MariaDB's in /usr/share.
	share := filepath.Join(filepath.Dir(mysqld), "share", "mysql")
	if _, err := os.Stat(share); err == nil {
		common = append(common, "--lc-messages-dir="+share, "--character-sets-dir="+filepath.Join(share, "charsets"))
	}
	return product{
		mysql:          true,
		installer:      mysqld,
		installOptions: slices.Concat(common, []string{"--initialize-insecure"}),
		server:         mysqld,
		serverOptions: slices.Concat(common, []string{
			"--server-id=1",
			"--log-bin=binlog",
			"--binlog-format=ROW",
			"--sync-binlog=0",
			"--gtid-mode=ON",
			"--enforce-gtid-consistency",
		}),
	}
}
