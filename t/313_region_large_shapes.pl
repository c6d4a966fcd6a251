# A large shape is prepared once, in memory that is linear in its size, and its search can be canceled.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
plan skip_all => 'needs test points' unless $node->has_test_points;
$node->sql(<<~'SQL');
    SELECT setseed(0);
    CREATE TABLE pings (id int, g geometry(Point, 2992), day int) PARTITION BY HASH (id);
    SELECT format('CREATE TABLE pings_%s PARTITION OF pings FOR VALUES WITH (MODULUS 12, REMAINDER %1$s)', i)
    FROM generate_series(0, 11) i \gexec
    INSERT INTO pings SELECT id, ST_Point(random(), random(), 2992), id % 100 FROM generate_series(1, 20000) id;
    CREATE INDEX ON pings USING range3d (g, day);
    CREATE TABLE zones (g geometry);
    ALTER TABLE zones ALTER g SET STORAGE EXTERNAL;
    CREATE FUNCTION square(vertices int) RETURNS geometry IMMUTABLE
        RETURN ST_Segmentize(ST_MakeEnvelope(0.25, 0.25, 0.75, 0.75, 2992), 2.0 / vertices);
    INSERT INTO zones VALUES (square(5000));
    VACUUM ANALYZE pings, zones;
    SQL
my $rows = $node->sql('SELECT count(*) FROM pings WHERE ST_X(g) BETWEEN 0.25 AND 0.75 AND ST_Y(g) BETWEEN 0.25 AND 0.75');

sub by_day {
    my ($shape) = @_;
    return "SELECT sum((SELECT count(*) FROM pings WHERE ST_Within(g, $shape) AND day = d)) FROM generate_series(0, 99) d";
}

# The second preparation would raise an error.
my $once = $node->at_point('operand-preparing', 'error', 1);
my $generic = 'SET plan_cache_mode = force_generic_plan; PREPARE by_day (geometry) AS';
for my $case (
    [ 'a constant', 'SELECT count(*) FROM pings WHERE ST_Within(g, square(5000))' ],
    [ 'a constant in rescans', by_day('square(5000)') ],
    [ 'a parameter', "$generic " . by_day('$1') . '; EXECUTE by_day (square(5000))' ],
    [ 'a stored shape', by_day('(SELECT g FROM zones)') ],
    [ 'an outer row', 'SELECT count(*) FROM zones z JOIN pings p ON ST_Within(p.g, z.g)' ])
{
    my ($name, $sql) = @$case;
    is($node->sql("$once SET jit = off; $sql"), $rows, "$name is prepared once for all partitions");
    like($node->error_of($node->at_point('operand-preparing', 'error') . "SET jit = off; SET range3d.count_for_estimates = off; $sql"),
        qr/operand-preparing/, 'by a scan of the index');
}
is($node->sql("$once SELECT count(*) FROM (SELECT FROM pings ORDER BY g <-> square(5000) LIMIT 3) nearest"), 3, 'so is an origin');
like($node->error_of("$once SELECT count(*) FROM pings WHERE ST_Within(g, square(5000)) AND ST_Within(g, square(6000))"),
    qr/operand-preparing/, 'and the test would notice two');

my $held = "SELECT coalesce(sum(total_bytes), 0) FROM pg_backend_memory_contexts WHERE name = 'range3d operand'";
my ($counted, $during, $after) = split /\n/, $node->sql(<<~"SQL");
    BEGIN;
    SET LOCAL jit = off;
    DECLARE search CURSOR FOR @{[ by_day('square(1000000)') ]};
    FETCH search; $held;
    COMMIT;
    $held
    SQL
is($counted, $rows, 'a million vertices give the same rows');
ok($during > 16e6 && $during < 64e6, 'and take under 64 bytes each') or diag $during;
is($after, 0, 'which are freed');

my $session = $node->session;
like($session->error_of($node->at_point('operand-preparing', 'cancel') . by_day('square(100000)')),
    qr/57014/, 'preparation is canceled');

# Every edge of this star passes near every point, so the search would take minutes.
$session->sql(<<~'SQL');
    RESET ALL;
    INSERT INTO zones SELECT ST_MakeLine(ST_Point(0.5 + cos(3 * i), 0.5 + sin(3 * i), 2992)) FROM generate_series(1, 300000) i;
    SQL
like($session->error_of(<<~'SQL'), qr/57014: .*timeout/, 'and so is a search');
    SET statement_timeout = '300ms';
    SELECT count(*) FROM zones z, generate_series(1, 1000) i, LATERAL (SELECT FROM pings WHERE ST_DWithin(g, z.g, 1e-9 * i) OFFSET 0) found
    SQL
is($session->sql("RESET ALL; $held"), 0, 'neither leaves memory behind');
$session->quit;

done_testing();
