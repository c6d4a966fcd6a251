# What range3d tells the planner makes no plan worse: a count that leaves something out is only an upper
# bound, an index that cannot do all of a scan does not win it, and few rows start no worker.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $session = $node->session;
$session->sql('SET max_parallel_workers_per_gather = 2; SET jit = on; SELECT setseed(0)');

sub plan_of { return $session->sql("EXPLAIN $_[0]") }
sub estimate_of { return (plan_of($_[0]) =~ /rows=(\d+)/)[0] }

sub estimate_ok {
    my ($query, $name) = @_;
    my $rows = $session->sql("SELECT count(*) FROM ($query) q");
    return cmp_ok(abs log(estimate_of($query) / $rows), '<', log 4, $name);
}

sub pages_of {
    my ($query) = @_;
    return $session->sql("SELECT plan_of(\$q\$$query\$q\$, 'ANALYZE, BUFFERS')->0->'Plan'->'Shared Hit Blocks'");
}

$session->sql(<<~'SQL');
    CREATE TABLE echoes AS
        SELECT id, id % 12 AS day, ST_MakePoint(random(), random(), random())::geometry(PointZ) AS g,
               ST_MakePointM(random(), random(), id)::geometry(PointM) AS measured
        FROM generate_series(1, 24000) id;
    CREATE INDEX timed ON echoes USING range3d (g, day);
    CREATE INDEX ON echoes USING range3d (measured);
    VACUUM ANALYZE echoes;
    SQL
my $slab = "g &&& 'LINESTRING Z (0 0 0.5,1 1 0.505)'::geometry";
estimate_ok("SELECT id FROM echoes WHERE $slab", 'a count without Z does not replace the estimate');

$session->sql(<<~'SQL');
    CREATE INDEX old_z ON echoes USING gist (g gist_geometry_ops_nd);
    CREATE INDEX old_m ON echoes USING gist (measured gist_geometry_ops_nd);
    SQL
like(plan_of("SELECT id FROM echoes $_"), qr/old_/, "the index with every axis keeps $_")
  for "WHERE $slab", "WHERE measured &&& 'LINESTRING M (0 0 90,1 1 99)'::geometry",
  "WHERE g &&& (SELECT 'LINESTRING Z (0 0 0.5,1 1 0.505)'::geometry)",
  "ORDER BY g <<->> 'POINT Z (0.5 0.5 0.5)' LIMIT 3", "ORDER BY measured <<->> 'POINT M (0.5 0.5 9)' LIMIT 3";

$session->sql(<<~'SQL');
    DROP INDEX old_z, old_m;
    CREATE INDEX placed ON echoes USING range3d (g);
    CREATE INDEX old_2d ON echoes USING gist (g);
    SQL
estimate_ok("SELECT id FROM echoes WHERE $_", "the fullest count of several serves $_")
  for $slab, "ST_3DDWithin(g, 'POINT Z (0.5 0.5 0.5)', 0.1)";

my $square = 'SELECT id FROM echoes WHERE g && ST_MakeEnvelope(0, 0, 0.1, 0.1)';
my $without = $session->sql("BEGIN; DROP INDEX timed, placed, echoes_measured_idx; EXPLAIN $square; ROLLBACK");
is($session->sql("BEGIN; SET LOCAL range3d.adjust_plans = off; EXPLAIN $square; ROLLBACK") =~ s/\A.*?(rows=\d+).*/$1/sr,
    $without =~ s/\A.*?(rows=\d+).*/$1/sr, 'adjust_plans = off leaves the estimate alone');
like($session->sql("BEGIN; SET LOCAL range3d.adjust_plans = off; DROP INDEX old_2d; EXPLAIN SELECT id FROM echoes WHERE g <-> 'POINT (0 0)' < 0.01; ROLLBACK"),
    qr/Seq Scan/, 'and the conditions');

$session->sql(<<~'SQL');
    CREATE TABLE flights (LIKE echoes) PARTITION BY LIST (day);
    SELECT format('CREATE TABLE flights_%s PARTITION OF flights FOR VALUES IN (%1$s)', day) FROM generate_series(0, 11) day \gexec
    INSERT INTO flights TABLE echoes;
    CREATE INDEX ON flights USING range3d (g);
    CREATE INDEX ON flights USING range3d (g, id);
    VACUUM ANALYZE flights;

    CREATE TABLE pings (g geometry(Point), at int) PARTITION BY RANGE (at);
    SELECT format('CREATE TABLE pings_%s PARTITION OF pings FOR VALUES FROM (%s) TO (%s)', day, 1000 * day, 1000 * day + 1000)
    FROM generate_series(0, 11) day \gexec
    INSERT INTO pings SELECT ST_Force2D(g), id / 2 FROM echoes WHERE id < 24000;
    CREATE INDEX ON pings USING range3d (g, at);
    VACUUM ANALYZE pings;
    INSERT INTO pings SELECT 'POINT (0 0)', 1000 * day FROM generate_series(0, 7) day;
    CREATE FUNCTION recently() RETURNS int STABLE LANGUAGE plpgsql AS 'BEGIN RETURN 9100; END';
    SQL
unlike(plan_of("SELECT id FROM flights WHERE $slab"), qr/Seq Scan/, 'partitions share no counts between two indexes');
estimate_ok('SELECT g FROM pings WHERE at > recently()', 'nor do old ones with late rows speak for the new');

# Without an SRID the function runs for each row. PostGIS expects almost none in any radius.
$session->sql(<<~'SQL');
    SET min_parallel_table_scan_size = '64kB';
    CREATE TABLE shops AS SELECT id, ST_Force2D(g)::geometry AS g FROM echoes;
    ALTER TABLE shops ALTER g TYPE geometry;
    CREATE INDEX ON shops USING range3d (g);
    VACUUM ANALYZE shops;
    SQL
for my $radius (0.15, 0.25) {
    my $query = "SELECT id FROM shops WHERE ST_DWithin(g, 'POINT (0.5 0.5)', $radius) ORDER BY ST_Distance(g, 'POINT (0 0)')";
    estimate_ok($query, 'a radius is counted');
    unlike(plan_of($query), qr/Gather|JIT/, 'and its few thousand rows start neither workers nor the JIT');
}
like(plan_of("SELECT sum(ST_Distance(g, 'POINT (0 0)')) FROM shops WHERE ST_DWithin(g, 'POINT (0.5 0.5)', 0.7)"),
    qr/Gather/, 'many rows still do');

$session->sql(<<~'SQL');
    SET max_parallel_workers_per_gather = 0;
    INSERT INTO shops SELECT -i, 'POINT EMPTY' FROM generate_series(1, 5000) i;
    VACUUM ANALYZE shops;
    SET enable_seqscan = off;
    SQL
cmp_ok(pages_of("SELECT id FROM shops WHERE $_"), '<', 10, "an EMPTY operand reads next to nothing: $_")
  for "ST_Contains('POLYGON EMPTY', g)", "ST_ContainsProperly('POLYGON EMPTY', g)";
cmp_ok(pages_of("SELECT id FROM shops ORDER BY g <#> 'POINT (0.5 0.5)' LIMIT 3"), '<', 25, 'EMPTY rows come last by <#>');

$session->sql(<<~'SQL');
    INSERT INTO shops VALUES (0, ST_Buffer('POINT (-50 0)'::geometry, 1, 500));
    CREATE INDEX old_shops ON shops USING gist (g);
    ANALYZE shops;
    SQL
like(plan_of("SELECT id FROM shops ORDER BY g <-> 'POINT (0.5 0.5)' LIMIT 1"), qr/old_shops/, 'GiST keeps a nearest search among shapes');
like(plan_of("SELECT sum(id) FROM shops WHERE ST_DWithin(g, 'POINT (0.5 0.5)', 0.05)"), qr/old_shops/, 'and a radius, though it holds more points');

$session->sql(<<~'SQL');
    CREATE TABLE stays AS SELECT id, id::text AS name, g, int4range(id, id + 9) AS during FROM shops;
    INSERT INTO stays SELECT id, '', ST_Expand(g, 0.01) FROM shops WHERE id <= 400;
    CREATE INDEX new_stays ON stays USING range3d (g, id, name);
    CREATE INDEX ON stays USING gist (during);
    CREATE INDEX old_names ON stays USING spgist (name);
    ANALYZE stays;
    SQL
like(plan_of("SELECT sum(id) FROM stays WHERE ST_DWithin(g, 'POINT (0.5 0.5)', 0.05)"), qr/new_stays/, 'an index on another column is no rival');
like(plan_of("SELECT id FROM stays WHERE name = '77'"), qr/old_names/, 'and keeps the scans of what is only a filter here');

# It is sorted instead where the server would lose the row's ctid, which GiST then shows too.
my $locking = "SELECT id, ctid <> '(4294967295,0)' FROM echoes ORDER BY g <-> 'POINT (0.5 0.5)' LIMIT 5";
my $by_gist = $session->sql("BEGIN; DROP INDEX timed, placed; $locking; ROLLBACK");
$session->sql('DROP INDEX old_2d');
is(plan_of("$locking FOR UPDATE SKIP LOCKED") =~ /Order By/ ? 'searched' : 'sorted', $by_gist =~ /f/ ? 'sorted' : 'searched',
    'a nearest search serves FOR UPDATE if it can');
is($session->sql("$locking FOR UPDATE SKIP LOCKED"), $by_gist =~ tr/f/t/r, 'and locks the right rows');

$session->sql(<<~'SQL');
    CREATE TABLE fixes AS SELECT id, g::point3d AS p FROM echoes;
    CREATE TABLE masts AS SELECT point3d(0.5 + random() / 10, 0.5 + random() / 10, 0.5) AS site FROM generate_series(1, 200);
    ANALYZE fixes, masts;
    SQL
my ($inner, $outer) =
  map { estimate_of("SELECT FROM echoes $_ fixes USING (id) LEFT JOIN masts ON point3d_dwithin(site, p, 0.12)") } 'JOIN', 'LEFT JOIN';
is($outer, $inner, 'an outer join does not hide which table is the larger');

$session->sql(<<~'SQL');
    RESET enable_seqscan;
    ALTER TABLE fixes ADD PRIMARY KEY (id);
    CREATE INDEX ON fixes USING range3d (p);
    INSERT INTO fixes SELECT id + 24000, p FROM fixes WHERE p <@ '(0,0,0),(0.5,0.5,0.5)';
    ANALYZE fixes;
    SQL
like(plan_of("SELECT id FROM fixes WHERE p <@ '(0,0,0),(0.5,0.5,0.5)' ORDER BY id LIMIT 20"), qr/fixes_pkey/,
    'recent rows do not make all matches seem late');
$session->quit;

done_testing();
