#!/usr/bin/env bash
# Usage: test.sh MYSQLD [FLAGS OF GO TEST]
#
# Runs every test on MariaDB. Then repeats on MySQL the tests and subtests that asked this package for a database.
set -euo pipefail
mysqld=$1
shift
unset REALMC_TEST_MYSQLD

if [[ ! -x $mysqld ]]; then
  if [[ -n ${REALMC_TEST_STRICT:-} ]]; then
    echo "MySQL is not at $mysqld, and REALMC_TEST_STRICT forbids skipping." >&2
    exit 1
  fi
  go test "$@" ./...
  echo "NOTICE: MySQL is not at $mysqld, so no test ran on it. \"make mysql\" installs it."
  exit
fi

# The list has a new name each time. That keeps go test from using cached results, which would list nothing.
list=$(mktemp)
trap 'rm -f "$list"' EXIT
REALMC_TEST_LIST=$list go test "$@" ./...
if [[ ! -s $list ]]; then
  echo "NOTICE: No test asked for a database, so no test ran on MySQL."
  exit
fi

packages=()
while read -r package; do
  packages+=("$package")
done < <(cut -f1 "$list" | sort -u)
tests=$(cut -f2 "$list" | sort -u | paste -sd '|' -)
echo "The database tests, on MySQL:"
REALMC_TEST_MYSQLD=$mysqld go test "$@" -run "$tests" "${packages[@]}"
