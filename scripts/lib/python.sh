# shellcheck shell=bash
# Runs the modules of bench/.

# shellcheck source=scripts/lib/postgres.sh
. "$(dirname "${BASH_SOURCE[0]}")/postgres.sh"

run_module() {
    install_packages python3 python3-numpy python3-psycopg
    PYTHONPATH=$root "$PYTHON" -m "$@"
}

# Gives the module a copy of PostgreSQL with the extension in it, to make its cluster from.
run_module_with_postgres() {
    make_work_dir
    install_extension ''
    RANGE3D_BINDIR=$bindir RANGE3D_WORK_DIR=$work run_module "$@"
}

asks_for_help() {
    [[ " $* " == *" -h "* || " $* " == *" --help "* ]]
}
