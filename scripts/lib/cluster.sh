# shellcheck shell=bash
# Servers in the work directory, which listen on a socket beside their data directory and nowhere else.

# shellcheck source=scripts/lib/postgres.sh
. "$(dirname "${BASH_SOURCE[0]}")/postgres.sh"

in_work() {
    (cd "$work" && as_server_user "$@")
}

# Each of these takes the directory of PostgreSQL's programs, and a data directory.
create_cluster() {
    # pg_upgrade needs both clusters to agree on checksums, whose default depends on the version.
    in_work "$1/initdb" --auth=trust --data-checksums --no-sync -D "$2" >/dev/null
}

start_server() {
    in_work mkdir -p "$2.socket"
    in_work "$1/pg_ctl" start -s -D "$2" -l "$2.log" -o "-k '$2.socket' -c listen_addresses= -c fsync=off"
}

stop_server() {
    in_work "$1/pg_ctl" stop -s -D "$2" -m "${3:-fast}"
}

run_sql() {
    in_work "$1/psql" -X -q -v ON_ERROR_STOP=1 -h "$2.socket" -d postgres "${@:3}" ||
        { tail "$2.log" && die "${*:3} failed"; }
}

# The server's user may be unable to read the checkout. Takes folders of test.
copy_tests() {
    mkdir "$work/test"
    (cd "$root/test" && cp -r "$@" "$work/test")
    give_to_server_user "$work/test"
}
