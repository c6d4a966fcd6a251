#!/usr/bin/env bash
# Usage: test-job.sh SUITE NAME...
#
# Runs tests that scripts/test has built, beside other jobs. Leaves their output, their exit status
# and their servers' logs in a folder of build/log, for test_report.py.

# shellcheck source=scripts/lib/postgres.sh
. "$(dirname "$0")/postgres.sh"

suite=$1
shift
case $suite in
    regress | isolation) job=$suite ;;
    *) job=$suite/$1 ;;
esac
logs=$BUILD_DIR/log/$job
directory=$work/jobs/$job

# "make installcheck" writes to the current directory, so each job has its own.
installcheck() {
    mkdir -p "$directory"
    ln -s "$work"/tree/* "$directory"
    give_to_server_user "$directory"
    (cd "$directory" && as_server_user make -s installcheck PG_CONFIG="$bindir/pg_config" \
        REGRESS= ISOLATION= TAP_TESTS= "$@")
}

# Copies those of the files that exist into a folder.
keep() {
    local file
    mkdir -p "$1"
    for file in "${@:2}"; do
        [[ ! -f $file ]] || cp "$file" "$1"
    done
}

# Runs pg_regress or its isolation variant, which writes to the given directory. Autovacuum would
# change statistics and hold snapshots at moments of its own choosing.
run_with_expected_files() {
    local output=$directory/$1 status=0
    echo 'autovacuum = off' >"$work/$suite.conf"
    installcheck "$2" \
        EXTRA_REGRESS_OPTS="--temp-instance=$directory/tmp_check --temp-config=$work/$suite.conf" ||
        status=$?
    keep "$BUILD_DIR/results" "$output"/results/*.out
    keep "$logs" "$output/log/postmaster.log" "$output/regression.diffs"
    return "$status"
}

run_core() { make_in_test core TESTS="$1"; }
run_fuzz() { make_in_test fuzz FUZZERS="$1"; }
run_tools() { PYTHONPATH=$root:$root/test/tools "$PYTHON" -m unittest --verbose "$1"; }
run_regress() { run_with_expected_files . REGRESS="$*"; }
run_isolation() { run_with_expected_files output_iso ISOLATION="$*"; }

# The Perl modules may be another version's, and those of 15 look for TESTDIR.
run_tap() {
    local status=0
    INITDB_TEMPLATE=$work/template TESTDIR=$directory installcheck \
        TAP_TESTS=1 enable_tap_tests=yes PROVE=prove PYTHON="$PYTHON" \
        PROVE_TESTS="t/$1.pl" PROVE_FLAGS="--verbose ${PROVE_FLAGS:-}" || status=$?
    keep "$logs" "$directory"/tmp_check/log/*
    return "$status"
}

rm -rf "$logs"
mkdir -p "$logs"
status=0 verdict=ok
"run_$suite" "$@" </dev/null >"$logs/output" 2>&1 || status=$? verdict=FAILED
echo "$status" >"$logs/status"
printf '%-6s %4d s  %s\n' "$verdict" "$SECONDS" "${job/\// }"
