# shellcheck shell=bash
# Sourced by every script: the project's root, messages and package installation.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
: "${BUILD_DIR:=$root/build}" "${JOBS:=$(nproc)}"

# Debian's python3-* packages serve this interpreter only, whichever comes first on PATH.
export PYTHON=/usr/bin/python3
export LC_ALL=C.UTF-8 PYTHONDONTWRITEBYTECODE=1

step() {
    printf '== %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "$(basename "$0")" "$*" >&2
    exit 1
}

# Prints the comment at the top of the running script.
usage() {
    sed -n '1d; /^#/!q; s/^# \?//p' "$0"
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "this needs root, and there is no sudo: $*"
    fi
}

# Installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        step "No apt-get here; assuming the equivalents of: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    step "Installing ${missing[*]}"
    as_root apt-get update -qq >&2 || step "Some package lists could not be refreshed"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0 "${missing[@]}" </dev/null >/dev/null
}

# Installs what the core needs to compile, with Clang too if CXX asks for it.
install_compiler() {
    install_packages g++ make libhwy-dev
    [[ ${CXX:-} != clang++ ]] || install_packages clang libclang-rt-dev
}

# Mirrors the checkout into a directory. Build products are neither copied nor removed, so a build
# there stays incremental.
copy_sources() {
    mkdir -p "$1"
    rsync -rlp --checksum --delete --chmod=a+rX --exclude=.git --exclude-from="$root/.gitignore" \
        "$root/" "$1/"
}

make_in_test() {
    make -s -C "$root/test" --output-sync BUILD="$BUILD_DIR" "$@"
}
