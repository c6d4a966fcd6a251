# shellcheck shell=bash
# Minimal Debian systems in directories, kept under ROOTS_DIR for the next run.

# shellcheck source=scripts/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

: "${ROOTS_DIR:=$BUILD_DIR/roots}"

# MIRROR, or the Debian mirror that this machine uses, or nothing, which leaves it to debootstrap.
debian_mirror() {
    # shellcheck disable=SC2016  # apt expands the field
    echo "${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}"
}

# Creates the root of a Debian release unless it exists, and copies the checkout to /src in it. A
# root is named RELEASE, or RELEASE-PURPOSE to keep its packages apart.
prepare_debian_root() {
    local release=${1%%-*} directory=$ROOTS_DIR/$1 mirror
    ((EUID == 0)) || die "this creates and enters a chroot; run it as root or with sudo"
    install_packages debootstrap debian-archive-keyring rsync
    if [[ ! -e $directory/.complete ]]; then
        step "Creating a Debian $release root in $directory"
        mirror=$(debian_mirror)
        rm -rf --one-file-system "$directory"
        mkdir -p "$directory"
        unshare --mount debootstrap --variant=minbase "$release" "$directory" ${mirror:+"$mirror"} \
            >"$directory.log" 2>&1 || { tail "$directory.log" && die "debootstrap failed"; }
        # Packages must not start their services on this machine.
        printf '#!/bin/sh\nexit 101\n' >"$directory/usr/sbin/policy-rc.d"
        chmod +x "$directory/usr/sbin/policy-rc.d"
        touch "$directory/.complete"
    fi
    cp -L /etc/hosts /etc/resolv.conf "$directory/etc/"
    # The root uses this machine's mirror, and so takes this machine's settings for it.
    apt-config dump | sed -nE '/^Acquire::(.*Proxy|Check-Valid-Until)/Ip' \
        >"$directory/etc/apt/apt.conf.d/90mirror"
    copy_sources "$directory/src"
}

# Runs a shell command in /src of a root. The mounts end with the command.
in_debian_root() {
    local name settings=()
    for name in JOBS CXX COPT FUZZ_SECONDS TEST_BUILD RANGE3D_LONG_TESTS http_proxy https_proxy no_proxy; do
        [[ -z ${!name:-} ]] || settings+=("$name=${!name}")
    done
    # shellcheck disable=SC2016  # the inner shell expands these
    unshare --mount sh -ec '
        mount --rbind /proc "$0/proc"
        mount --rbind /dev "$0/dev"
        exec chroot "$0" "$@"' "$ROOTS_DIR/$1" \
        env -i -C /src HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin "${settings[@]}" bash -ec "$2"
}
