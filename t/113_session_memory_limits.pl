# Builds, merges and rescans run under a limit that the kernel sets on the backend's private memory.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => 'max_parallel_maintenance_workers = 0');

# Runs the SQL in a backend that may grow by so many megabytes, and returns its output and errors.
sub run_within {
    my ($megabytes, $sql) = @_;
    my $session = $node->session;
    my ($kilobytes) =
      eval { slurp_file('/proc/' . $session->pid . '/status') =~ /^VmData:\s*(\d+)/m };

    # A sanitizer reserves far more than this, and keeps what is freed.
    if (  !$kilobytes
        || $kilobytes > 100_000
        || !$session->limit('data', ($kilobytes + 1024 * $megabytes) * 1024))
    {
        $session->quit;
        plan skip_all => "cannot limit a backend's memory";
    }
    $session->begin($sql);
    my @outcome = $session->outcome;
    $session->quit;
    return @outcome;
}

# The entries alone take 32 MB.
run_within(10, 'SELECT');
$node->sql(<<~'SQL');
    CREATE UNLOGGED TABLE points AS SELECT random_point() AS p FROM generate_series(1, 1000000);
    SQL
my $build = 'CREATE INDEX points_idx ON points USING range3d (p)';
like(
    (run_within(24, "SET maintenance_work_mem = '4GB'; $build"))[1],
    qr/53200: out of memory/,
    'the limit stops a build that is allowed more');
is((run_within(24, "SET maintenance_work_mem = '16MB'; $build"))[1], '', 'a build keeps to 16 MB');
is( (run_within(24, "SET maintenance_work_mem = '16MB'; SELECT range3d_compact('points_idx')"))[1],
    '',
    'so does a merge');
for my $kind (qw(index-only distance)) {
    my ($rows, $error) = run_within(24, <<~"SQL");
        BEGIN;
        CALL open_scan('points', '$kind', everywhere());
        MOVE ALL IN "$kind";
        \\echo :ROW_COUNT
        SQL
    is($rows . $error, 1_000_000, "so does a whole $kind scan");
}
is($node->error_of("SELECT range3d_verify('points_idx', true)"), '', 'the index is sound');

# With further columns they take 96 MB.
my %wide_work = (
    build => 'CREATE INDEX wide ON points USING range3d (p, point3d_x(p)) INCLUDE (p, p) WITH (depth = 0)',
    merge => "SELECT range3d_compact('wide')",
    CLUSTER => 'DROP INDEX wide; ALTER INDEX points_idx SET (depth = 0); CLUSTER points USING points_idx');
for my $work (qw(build merge CLUSTER)) {
    is((run_within(24, "SET maintenance_work_mem = '8MB'; $wide_work{$work}"))[1], '', "a $work keeps to its memory");
}

# A type's functions keep what they allocate.
$node->sql(<<~'SQL');
    CREATE UNLOGGED TABLE typed AS
        SELECT i::numeric(9, 2) AS x, i / 3.0 AS y, numrange(i, i + 1) AS span, ARRAY[i::text] AS tags,
               to_jsonb(i) AS doc, int4multirange(int4range(i, i + 1)) AS spans
        FROM generate_series(1, 150000) i;
    SQL
for my $work (
    'CREATE INDEX typed_idx ON typed USING range3d (x, y, span, tags, doc, spans) WITH (depth = 0)',
    'INSERT INTO typed TABLE typed',
    "SELECT range3d_verify('typed_idx', true)",
    'SET enable_seqscan = off; SET enable_bitmapscan = off; SELECT count(x) FROM typed WHERE x > 0')
{
    is((run_within(10, "SET maintenance_work_mem = '1MB'; SET range3d.background_merge = off; $work"))[1],
        '', "no memory is kept for each row: $work");
}

$node->create_points('points', 20_000);
is((run_within(24, "SET maintenance_work_mem = '4GB'; REINDEX INDEX points_idx"))[1],
    '', 'a small build takes little of 4 GB');

# Each probe finds one live row and passes over one dead one, marked or not.
$node->sql(<<~'SQL');
    TRUNCATE points;
    INSERT INTO points (p) SELECT point3d(i / 2, i / 2, i / 2) FROM generate_series(0, 4199) i;
    DELETE FROM points WHERE id % 10 = 0;
    VACUUM points;
    DELETE FROM points WHERE id % 2 = 0;
    SQL
my $probes = 250_000;
my $point = 'point3d(i % 2100, i % 2100, i % 2100)';
for my $kind (qw(bitmap plain index-only distance)) {
    my $order = $kind eq 'distance' ? "ORDER BY p <-> $point" : '';
    my ($plan, $error) = run_within(4, <<~"SQL");
        BEGIN;
        SET LOCAL enable_memoize = off;
        SELECT scan_query('points', '$kind', everywhere());
        EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF)
        SELECT p FROM (SELECT generate_series(1, $probes) AS i) probes,
            LATERAL (SELECT p FROM points WHERE p <@ bbox3d($point, $point) $order OFFSET 0) found
        SQL
    like(
        $error . $plan,
        qr/\ASELECT.*points_idx[^\n]* loops=$probes\)/s,
        "$probes $kind rescans do not leak");
}

done_testing();
