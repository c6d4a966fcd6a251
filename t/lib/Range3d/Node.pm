# A PostgreSQL::Test::Cluster with range3d and the functions of checks.sql in its database
# "postgres", and the steps that the tests share.
package Range3d::Node;

use strict;
use warnings FATAL => 'all';
use parent 'PostgreSQL::Test::Cluster';

use Carp;
use File::Basename qw(dirname);
use PostgreSQL::Test::Utils;
use Range3d::Session;
use Test::More;
use Time::HiRes qw(time usleep);

# pg_ctl would give up on a busy machine sooner than the tests do, which ends the whole run.
$ENV{PGCTLTIMEOUT} //= $PostgreSQL::Test::Utils::timeout_default;

# Before PostgreSQL 17, what a test dies of would reach only its log.
$SIG{__DIE__} //= sub { diag "die: $_[0]" if defined $^S && !$^S };

# The rows that fill the insert buffer of an index on a point alone.
use constant BUFFER_ROWS => 4064;

my $checks = slurp_file(dirname(__FILE__) . '/checks.sql');

# Makes and starts a node. "conf" adds settings, "test_points" skips the whole test on a build
# without them, and other options go to init().
sub launch {
    my ($class, $name, %options) = @_;
    my ($conf, $test_points) = delete @options{qw(conf test_points)};
    my $self = $class->new($name);
    $self->init(%options);
    $self->append_conf('postgresql.conf', <<~'CONF' . ($conf // ''));
        autovacuum = off
        jit = off
        log_statement = none
        max_connections = 30
        shared_buffers = 32MB
        session_preload_libraries = range3d
        wal_init_zero = off
        CONF
    $self->start;
    plan skip_all => 'needs a build with -DRANGE3D_TEST_POINTS'
      if $test_points && !$self->has_test_points;
    $self->sql("CREATE EXTENSION range3d; $checks");
    return $self;
}

# A cluster has data checksums on every version, unless "no_data_checksums" is set. It is a copy of
# the one that INITDB_TEMPLATE names, if any, as PostgreSQL's own module makes from version 17.
sub init {
    my ($self, %options) = @_;
    my $has_checksums = !delete $options{no_data_checksums};
    my $template = $options{extra} ? undef : $ENV{INITDB_TEMPLATE};

    my $run = \&PostgreSQL::Test::Utils::system_or_bail;
    no warnings 'redefine';
    local *PostgreSQL::Test::Utils::system_or_bail = sub {
        return $run->(@_) if $_[0] ne 'initdb';
        return $run->($template ? ('cp', '-RPp', $template, $self->data_dir) : (@_, '--data-checksums'));
    };
    $self->SUPER::init(%options);
    $run->('pg_checksums', '--disable', '--no-sync', $self->data_dir) unless $has_checksums;
    return;
}

sub launch_standby {
    my ($self, $name, $conf) = @_;

    # A standby that falls behind on a busy machine must still find its WAL.
    $self->sql("ALTER SYSTEM SET wal_keep_size = '1GB'; SELECT pg_reload_conf()");
    $self->backup($name);
    my $standby = ref($self)->new($name);
    $standby->init_from_backup($self, $name, has_streaming => 1);
    $standby->append_conf('postgresql.conf', $conf // '');
    $standby->start;
    return $standby;
}

# Work without a transaction id, such as a merge, does not flush its own WAL.
sub replay_on {
    my ($self, $standby) = @_;
    $self->sql("SELECT pg_logical_emit_message(true, 'flush', '')");
    my $lsn = $self->lsn('flush');
    $standby->wait_until("SELECT pg_last_wal_replay_lsn() >= '$lsn'");
    return;
}

sub sql {
    my ($self, $sql) = @_;
    return $self->safe_psql('postgres', $sql);
}

# The first error, with its SQLSTATE, detail and hint; empty if there is none.
sub error_of {
    my ($self, $sql) = @_;
    my (undef, undef, $error) = $self->psql('postgres', "\\set VERBOSITY verbose\n$sql");
    return $error;
}

sub session {
    my ($self, $database) = @_;
    return Range3d::Session->new($self, $database // 'postgres');
}

sub wait_until {
    my ($self, $query) = @_;
    $self->poll_query_until('postgres', $query) or croak "timed out waiting for: $query";
    return;
}

# Does the step until the condition holds. False if the tests' timeout comes first.
sub repeat_until {
    my ($self, $condition, $step) = @_;
    my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
    until ($condition->()) {
        return 0 if time > $deadline;
        $step->();
    }
    return 1;
}

sub postmaster_pid {
    my ($self) = @_;
    return slurp_file($self->data_dir . '/postmaster.pid') =~ s/\n.*//sr;
}

# The postmaster's children, where there is a /proc to list them.
sub processes {
    my ($self) = @_;
    my $postmaster = $self->postmaster_pid;
    return map { (eval { slurp_file($_) } // '') =~ /^(\d+) \(.*\) \S $postmaster /s } glob '/proc/[0-9]*/stat';
}

# pg_stat_activity lacks a worker that is still starting, so every process must be known as another.
sub wait_for_merge_workers {
    my ($self) = @_;
    my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
    while (time < $deadline) {
        my %types = split /[|\n]/, $self->sql('SELECT pid, backend_type FROM pg_stat_activity'), -1;
        return unless grep { ($types{$_} // 'range3d merge') eq 'range3d merge' } keys %types, $self->processes;
        usleep(20_000);
    }
    croak 'timed out waiting for merge workers';
}

# Replaces the table by one of (id, p), with points in a cube from 0 to 1000 and an index
# named TABLE_idx. Options: "kind" (UNLOGGED, say), "with" (the index's options), and "wide" for
# filter and included columns.
sub create_points {
    my ($self, $table, $rows, %options) = @_;
    my $kind = $options{kind} // '';
    my $with = $options{with} ? "WITH ($options{with})" : '';
    my $columns = $options{wide} ? '(p, (id % 7), (id::text)) INCLUDE (id)' : '(p)';
    $self->sql(<<~"SQL");
        DROP TABLE IF EXISTS $table;
        CREATE $kind TABLE $table (id bigserial, p point3d);
        SELECT setseed(0), add_points('$table', $rows);
        CREATE INDEX ${table}_idx ON $table USING range3d $columns $with;
        SQL
    return;
}

# Gives TABLE_idx a large run, a small one and a part-filled buffer, each with a tenth of its rows
# deleted but not vacuumed.
sub create_points_with_dead_rows {
    my ($self, $table, %options) = @_;
    $self->create_points($table, 25_000, %options);
    croak 'the run has only one layer'
      if $self->sql("SELECT layers FROM range3d_info('${table}_idx')") < 2;

    # A scan that starts without a visibility map would never see a page become all-visible.
    $self->sql(<<~"SQL");
        SELECT add_points('$table', 5000);
        VACUUM $table;
        DELETE FROM $table WHERE id % 10 = 0;
        SQL
    return;
}

# Puts points far from all others into the heap slots that VACUUM has freed. An entry that it
# missed then leads a scan to a row outside the box.
sub reuse_heap_slots {
    my ($self, $table) = @_;
    my $reused = $self->sql(<<~"SQL");
        WITH added AS (
            INSERT INTO $table (p) SELECT point3d(-i, -i, -i) FROM generate_series(1, 2500) i
            RETURNING ctid)
        SELECT count(*) FROM added WHERE ctid < (SELECT max(ctid) FROM $table)
        SQL
    croak "only $reused heap slots were free" if $reused < 1000;
    return;
}

# One test: TABLE_idx passes range3d_verify, and every kind of scan agrees with a sequential scan.
sub index_ok {
    my ($self, $table, $name) = @_;
    local $Test::Builder::Level = $Test::Builder::Level + 1;

    # Without the COMMIT, the snapshot would outlive psql and could hold the next VACUUM back.
    my $error =
      $self->error_of("BEGIN ISOLATION LEVEL REPEATABLE READ; CALL check_index('$table'); COMMIT");
    return is($error, '', $name);
}

# One test: a call of compare_scans() or its like raises nothing, and has compared some rows.
sub compares_ok {
    my ($self, $function, @arguments) = @_;
    local $Test::Builder::Level = $Test::Builder::Level + 1;
    my $call = "$function(" . join(', ', map { /^\w+ =>/ ? $_ : "\$arg\$$_\$arg\$" } @arguments) . ')';
    my (undef, $rows, $error) = $self->psql('postgres', "SELECT $call");
    return ok($error eq '' && $rows > 0, "$function: @arguments") || diag $error;
}

sub restart_with {
    my ($self, %settings) = @_;
    $self->sql("ALTER SYSTEM SET $_ = '$settings{$_}'") for keys %settings;
    $self->restart;
    return;
}

sub has_test_points {
    my ($self) = @_;
    return $self->sql("SELECT current_setting('range3d.test_point', true) IS NOT NULL") eq 't';
}

# SQL that makes its session act at a test point, once it has passed it $skip times.
sub at_point {
    my ($self, $point, $action, $skip) = @_;
    $skip //= 0;
    return "SET range3d.test_point = '$point'; SET range3d.test_action = '$action';"
      . " SET range3d.test_skip = $skip;";
}

# From hold() to release(), whoever is set to pause at the point waits there.
sub hold {
    my ($self, $point) = @_;
    append_to_file($self->data_dir . "/$point", '');
    return;
}

sub release {
    my ($self, $point) = @_;
    unlink $self->data_dir . "/$point" or croak "$point is not held";
    return;
}

# Runs the SQL in a new session, and returns that once it waits at the point. More points to pause
# at may follow after spaces, which the caller holds.
sub pause_at {
    my ($self, $point, $sql, $skip) = @_;
    $self->hold($point =~ s/ .*//r);
    my $session = $self->session;
    $session->begin($self->at_point($point, 'pause', $skip) . $sql);
    $session->wait_for_event('PgSleep');
    return $session;
}

# Runs the SQL until its backend dies at the point, and recovers. False if it never got there.
sub crash_at {
    my ($self, $point, $sql, $skip) = @_;
    my ($status) = $self->psql('postgres', $self->at_point($point, 'crash', $skip) . $sql);
    return 0 if $status != 2;

    # Without restart_after_crash, the postmaster exits too.
    my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
    usleep(10_000) while -e $self->data_dir . '/postmaster.pid' && time < $deadline;
    $self->stop('immediate', fail_ok => 1);
    $self->start;
    return 1;
}

# A server that has died fails its own test, and need not end the whole run.
sub teardown_node {
    my ($self) = @_;
    $self->stop('immediate', fail_ok => 1);
    return;
}

sub crash {
    my ($self) = @_;
    $self->stop('immediate');
    $self->start;
    return;
}

1;
