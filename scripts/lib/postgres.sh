# shellcheck shell=bash
# Builds the extension into a throwaway copy of PostgreSQL, so that the real installation and its
# clusters are never touched.

# shellcheck source=scripts/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly oldest_postgres=15

newest_debian_bindir() {
    { compgen -G '/usr/lib/postgresql/*/bin/initdb' || true; } | sort -V | sed -n '$s,/initdb$,,p'
}

# Sets PG_CONFIG, unless the caller has, and pg_major. Installs what a build needs.
find_postgres() {
    install_compiler
    install_packages rsync
    if [[ -z ${PG_CONFIG:-} ]]; then
        [[ -n $(newest_debian_bindir) ]] || install_packages postgresql
        PG_CONFIG=$(newest_debian_bindir)
        [[ -n $PG_CONFIG ]] || die "found no PostgreSQL; set PG_CONFIG to its pg_config"
        install_packages "postgresql-server-dev-$(basename "$(dirname "$PG_CONFIG")")"
        PG_CONFIG+=/pg_config
    fi
    command -v "$PG_CONFIG" >/dev/null || die "PG_CONFIG is $PG_CONFIG, which is not a program"
    pg_major=$("$PG_CONFIG" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/')
    ((pg_major >= oldest_postgres)) ||
        die "range3d needs PostgreSQL $oldest_postgres or later, and $PG_CONFIG is $pg_major;" \
            "install a later one and set PG_CONFIG"
    # The PostGIS of a conda prefix that is not active may not find PROJ's database.
    local proj_data
    proj_data=$("$PG_CONFIG" --sharedir)/proj
    [[ ! -d $proj_data ]] || export PROJ_DATA=${PROJ_DATA:-$proj_data}
}

# Installs PostGIS where PostgreSQL is a Debian package. Debian has none for a version that is not
# yet released.
install_postgis() {
    [[ -d /usr/lib/postgresql/$pg_major ]] || return 0
    local package=postgresql-$pg_major-postgis-3
    if [[ $("$PG_CONFIG" --version) =~ ^PostgreSQL\ [0-9]+(devel|beta|rc) ]] &&
        ! apt-cache show "$package" &>/dev/null; then
        step "There is no $package, so what needs PostGIS is skipped"
    else
        install_packages "$package" "$package-scripts"
    fi
}

# A PostgreSQL configured without TAP tests, as conda-forge's is, lacks only their Perl modules.
# Unless PERL5LIB supplies them, those of Debian's PostgreSQL serve.
find_tap_modules() {
    local modules=pgxs/src/test/perl
    [[ ! -d $("$PG_CONFIG" --pkglibdir)/$modules/PostgreSQL ]] || return 0
    perl -e 'exit grep -f "$_/PostgreSQL/Test/Cluster.pm", @INC' || return 0
    install_packages postgresql-client
    modules=$(compgen -G "/usr/lib/postgresql/*/lib/$modules" | sort -V | tail -n1) ||
        die "found no PostgreSQL::Test::Cluster; set PERL5LIB to PostgreSQL's src/test/perl"
    export PERL5LIB=$modules${PERL5LIB:+:$PERL5LIB}
}

# A server refuses to run as root.
as_server_user() {
    if ((EUID == 0)); then
        runuser -u postgres -- env HOME="$work" TMPDIR="$work" PATH="$PATH" "$@"
    else
        TMPDIR=$work "$@"
    fi
}

give_to_server_user() {
    ((EUID != 0)) || chown -R postgres: "$@"
}

remove_work_dir() {
    local pid_file
    while read -r pid_file; do
        (cd / && as_server_user "$bindir/pg_ctl" stop -s -m immediate -D "$(dirname "$pid_file")") ||
            true
    done < <(find "$work" -name postmaster.pid)
    rm -rf "$work"
}

# conda's programs do not find their files relative to themselves. It writes each directory into a
# long field of zeros when it installs them, and so does this for the copy of the server.
point_server_at_copy() {
    local option
    for option in --pkglibdir --sharedir; do
        OLD=$("$PG_CONFIG" "$option") COPY=$work/pg perl -0777 -pi -e '
            my $room = length $ENV{COPY};
            s/(?<=\0)\Q$ENV{OLD}\E\0{$room}(?=\0)/$ENV{COPY}$ENV{OLD}/g or exit 1' "$bindir/postgres" ||
            die "the PostgreSQL of $PG_CONFIG cannot run from a copy"
    done
}

# Sets work, a temporary directory that goes away with every server started in it, and bindir, the
# programs of a copy of PostgreSQL there. PostgreSQL finds its files relative to its programs.
make_work_dir() {
    work=$(mktemp -d -t range3d.XXXXXX)
    bindir=$work/pg$("$PG_CONFIG" --bindir)
    trap remove_work_dir EXIT
    trap 'exit 130' INT TERM HUP

    local option source
    for option in --bindir --pkglibdir --sharedir; do
        source=$("$PG_CONFIG" "$option")
        mkdir -p "$work/pg$source"
        # A conda prefix has an ogrinfo that cannot read PostgreSQL, and would hide the system's.
        rsync -a --exclude=bitcode --exclude=man --exclude='/ogr*' \
            --exclude='range3d*' "$source/" "$work/pg$source/"
    done
    [[ $("$bindir/pg_config" --pkglibdir) != "$("$PG_CONFIG" --pkglibdir)" ]] || point_server_at_copy
    give_to_server_user "$work"
    (cd / && as_server_user test -x "$bindir/postgres") ||
        die "the server's user cannot run programs in $work; set TMPDIR to another place"

    # No setting meant for another server may reach ours.
    unset "${!PGH@}" "${!PGP@}" "${!PGD@}" "${!PGS@}" PGUSER PGOPTIONS PGCLUSTER
}

# Runs make with extra compiler flags, beside those in COPT. Each configuration has its own tree.
# TEST_BUILD=yes adds the test points, and saves time on headers and debugging information.
make_extension() {
    local flags="${COPT:-} $1" settings=() tree
    if [[ ${TEST_BUILD:-} == yes ]]; then
        flags="-g0 -DRANGE3D_TEST_POINTS $flags" settings=(PRECOMPILE=1)
    fi
    flags=$(xargs -n1 <<<"$flags" | awk '!seen[$0]++' | xargs)
    settings+=(PG_CONFIG="$PG_CONFIG" COPT="$flags" ${CXX:+CXX="$CXX"})
    tree=$BUILD_DIR/pg$pg_major-$(cksum <<<"${settings[*]}" | cut -d' ' -f1)
    step "Building for PostgreSQL $pg_major${flags:+ with $flags}"
    shift
    mkdir -p "$tree"
    (
        flock 9
        copy_sources "$tree"
        # The script is joined anew, since make cannot notice that one of its parts is gone.
        rm -f "$tree"/range3d--*.sql
        umask 022
        # A conda prefix keeps the compiler that PGXS names beside PostgreSQL's programs.
        PATH=$PATH:$("$PG_CONFIG" --bindir) make -s -C "$tree" -j"$JOBS" "${settings[@]}" "$@"
    ) 9>"$tree.lock"
}

# Builds, with any extra compiler flags, and installs into the copy of PostgreSQL.
install_extension() {
    make_extension "$*" DESTDIR="$work/pg" install
}
