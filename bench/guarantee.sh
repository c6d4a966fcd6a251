#!/usr/bin/env bash
# Usage: bench/guarantee.sh [--rows N] [--settings SETTING...] [--reads-only]
#
# Measures each guarantee in a throwaway cluster, for the tables of docs/guarantee.md.

# shellcheck source=scripts/lib/python.sh
. "$(dirname "$0")/../scripts/lib/python.sh"

if asks_for_help "$@"; then
    run_module bench.guarantee "$@"
else
    find_postgres
    run_module_with_postgres bench.guarantee "$@"
fi
