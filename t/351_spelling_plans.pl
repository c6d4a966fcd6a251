# Left alone, the planner takes each way to write a radius, a tile or a distance to the index, where
# it reads few pages. What cannot be proved safe stays as it is.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $session = $node->session;
$session->sql(<<~'SQL');
    SELECT setseed(0);
    CREATE UNLOGGED TABLE pts AS
        SELECT id, g::geometry(PointZ, 4326) AS geom, ST_Force2D(g)::geography(Point) AS geog
        FROM (SELECT id, ST_PointZ((180 - 5 * random()) * (1 - id % 2 * 2), 45 + 10 * random(), random() / 10, 4326) AS g
              FROM generate_series(1, 300000) id) drawn;
    CREATE INDEX ON pts USING range3d (geom);
    CREATE INDEX ON pts USING range3d (geog);
    CREATE TABLE sites AS SELECT ST_Point(180, 50, 4326) AS site, 4000::float8 AS metres;
    ANALYZE pts, sites;
    SET max_parallel_workers_per_gather = 2;
    SET jit = on;
    SQL

sub reads_little {
    my ($query, $name) = @_;
    my $plan = $session->sql("EXPLAIN (ANALYZE, BUFFERS, TIMING OFF) $query");
    my ($rows) = $plan =~ /actual rows=(\d+)/;
    my ($buffers) = $plan =~ /Buffers: (.*)/;
    my $pages = 0;
    $pages += $_ for $buffers =~ /(?:hit|read)=(\d+)/g;
    return ok($rows >= 10 && $pages <= 400 && $plan !~ /Seq Scan on pts|Gather|JIT/, $name) || diag $plan;
}

# C is a place and R a radius in metres.
my $tile = 'ST_Expand(ST_Transform(C, 3857), R * 1.5)';
my @distances = (
    [ 'ST_Distance(geom, C)', 'R / 5e4' ], [ 'ST_3DDistance(geom, ST_Force3D(C))', 'R / 5e4' ],
    [ 'geom <-> C', 'R / 5e4' ], map { [ $_, 'R' ] } 'ST_Distance(geog, C::geography)',
    'geog <-> C::geography', 'ST_DistanceSphere(geom, C)', 'ST_DistanceSpheroid(geom, C)',
    'ST_Distance(geom::geography, C::geography)');
my @endings = (
    (map { ("WHERE $_->[0] <= $_->[1]", "ORDER BY $_->[0] LIMIT 30") } @distances),
    'WHERE ST_DWithin(geom::geography, C::geography, R)',
    'WHERE ST_DistanceSphere(geom, C) < R * 50 ORDER BY ST_DistanceSphere(geom, C) LIMIT 30',
    "WHERE ST_Transform(geom, 3857) && $tile",
    "WHERE ST_Intersects(ST_Transform(geom, 3857), $tile)");
for my $ending (@endings) {
    my $with = sub { "SELECT id FROM pts $ending" =~ s/\bC\b/$_[0]/gr =~ s/\bR\b/$_[1]/gr };
    reads_little($with->('ST_Point(180, 50, 4326)', 4000), "with constants: $ending");
    reads_little('SELECT id FROM sites, LATERAL (' . $with->('site', 'metres') . ') found', "in a join: $ending");
    $session->sql('SET plan_cache_mode = force_generic_plan; DEALLOCATE ALL; PREPARE find (geometry, float8) AS ' . $with->('$1', '$2'));
    reads_little("EXECUTE find('SRID=4326;POINT (180 50)', 4000)", "with parameters: $ending");
}

my $near = "ST_DistanceSphere(geom, 'SRID=4326;POINT (180 50)')";
my $plan = $session->sql("EXPLAIN SELECT id FROM pts WHERE $near <= 20000");
like($plan, qr/geom &&# 'st_distance\(geography\(\*\), POINT\(180 50\), false\) <= 20000'/, 'EXPLAIN shows the spelling');
my $rows = $session->sql("SELECT count(*) FROM pts WHERE $near <= 20000");
cmp_ok(abs log(($plan =~ /rows=(\d+)/)[0] / $rows), '<', log 2, 'and its rows are counted');
$session->sql("PREPARE unknown AS SELECT id FROM pts WHERE $near <= \$1");
like($session->sql('EXPLAIN EXECUTE unknown(9)'), qr/\A.* rows=100000 .*&&#/s, 'or keep the estimate that they had');
$node->compares_ok('compare_scans', "SELECT id FROM pts WHERE $near <= 20000 AND id % 9 = 0", '{bitmap,index}', 'true');

sub is_left_alone {
    my ($query) = @_;
    return is($session->sql("EXPLAIN $query"),
        $session->sql("BEGIN; SET LOCAL range3d.adjust_plans = off; EXPLAIN $query; COMMIT"), "left alone: $query");
}

my $line = "'SRID=4326;LINESTRING (0 0,1 1)'";
is_left_alone("SELECT id FROM pts $_")
  for "WHERE $near > 9", "WHERE $near <= id", "WHERE $near <= random()", "ORDER BY $near", "ORDER BY $near DESC LIMIT 1",
  'WHERE ST_Distance(geom, ST_Point(id, 0, 4326)) < 1',
  "WHERE ST_Transform(geom, 2992) && ST_MakeEnvelope(0, 0, 1, 1, 2992)",
  "WHERE ST_Transform(ST_SetSRID(geom, 4269), 3857) && ST_TileEnvelope(9, 1, 1)",
  "ORDER BY ST_Distance(geography(geog, -1, false), 'POINT (180 50)'::geography) LIMIT 1",
  map { "ORDER BY $_ LIMIT 1" } "ST_DistanceSpheroid(geom, $line)", "ST_DistanceSphere(geom, $line)", "ST_Distance(geog, $line)";
like($session->sql("EXPLAIN SELECT id FROM pts ORDER BY ST_Distance(geom, $line) LIMIT 1"), qr/Order By/, 'a line in the plane is served');
like($session->sql("EXPLAIN SELECT id FROM pts WHERE id % 2 < 1 ORDER BY $near LIMIT 10"), qr/Order By/, 'a mild filter keeps the order');
unlike($session->sql("EXPLAIN SELECT id FROM pts WHERE id % 999 = 1 AND id % 7 < 1 ORDER BY $near LIMIT 10"),
    qr/Order By/, 'but not one that would have many rows measured in vain');
$session->sql(<<~'SQL');
    CREATE FUNCTION st_distance(a geometry, b geometry, per float8) RETURNS float8 IMMUTABLE STRICT LANGUAGE plpgsql
        AS 'BEGIN RETURN ST_Distance(a, b) / per; END';
    CREATE FUNCTION st_distancespheroid(a geometry, b geometry, srid int) RETURNS float8 IMMUTABLE STRICT LANGUAGE plpgsql
        AS 'BEGIN RETURN 0; END';
    SQL
is_left_alone("SELECT id FROM pts WHERE $_(geom, ST_Point(180, 50, 4326), 1000) < 1") for 'st_distance', 'st_distancespheroid';
is_left_alone("SELECT id FROM pts WHERE ST_SRID(geom) = 3857 OR id > 0 ORDER BY ST_Distance(geom, ST_Point(0, 0, 3857)) LIMIT 1");
unlike($session->sql("BEGIN; SET LOCAL range3d.adjust_plans = off; EXPLAIN SELECT id FROM pts WHERE $near < 9 ORDER BY $near LIMIT 1; COMMIT"),
    qr/Index/, 'adjust_plans = off stops it');

$session->sql(<<~'SQL');
    CREATE TABLE parted (id int, geom geometry(PointZ, 4326)) PARTITION BY HASH (id);
    CREATE TABLE parted_0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE parted_1 (geom geometry(PointZ, 4326), id int);
    ALTER TABLE parted ATTACH PARTITION parted_1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO parted SELECT id, geom FROM pts WHERE id <= 8000;
    CREATE INDEX ON parted USING range3d (geom);
    ANALYZE parted;
    CREATE ROLE app;
    GRANT SELECT ON parted TO app;
    SQL
$node->compares_ok('compare_order', "SELECT $near FROM parted ORDER BY 1 LIMIT 50", '{index}');

$session->sql('ALTER TABLE parted ADD PRIMARY KEY (id)');
my $join = "SELECT 1 FROM parted a JOIN parted b ON a.id = b.id AND ST_DistanceSphere(a.geom, b.geom) < 9e6";
unlike($session->sql("EXPLAIN $join"), qr/Index Cond: \(geom/, 'a join by key is not traded for one by distance');

$session->sql(<<~'SQL');
    CREATE TABLE mixed AS SELECT id, ST_Force2D(geom)::geometry AS geom FROM pts WHERE id <= 8000;
    INSERT INTO mixed VALUES (0, 'SRID=3857;LINESTRING (1e6 1e6,2e6 2e6)');
    CREATE INDEX ON mixed USING range3d (geom);
    ANALYZE mixed;
    GRANT SELECT ON mixed, pts TO app;
    SQL
my $by_distance = "ORDER BY ST_Distance(geom, 'SRID=4326;POINT (180 50)') LIMIT 2";
like($session->sql("SELECT id FROM mixed $_ $by_distance"), qr/\A\d+\n\d+\z/, "a row that fails the query is not measured: $_")
  for 'WHERE id > 0', 'JOIN sites ON id > metres';

$session->sql("ALTER TABLE $_ ENABLE ROW LEVEL SECURITY; CREATE POLICY shown ON $_ USING (id > 0)") for 'mixed', 'pts';
$session->sql('SET ROLE app');
is_left_alone($_) for "SELECT id FROM mixed $by_distance", "SELECT id FROM pts $by_distance", "SELECT id FROM pts WHERE $near < 9e6";
$session->sql('RESET ROLE');

$session->sql(<<~'SQL');
    CREATE TEMPORARY TABLE here AS SELECT ST_Point(180, 50, 4326) AS site;
    CREATE FUNCTION here() RETURNS geometry STABLE PARALLEL RESTRICTED LANGUAGE plpgsql
        AS 'BEGIN RETURN (SELECT site FROM here); END';
    BEGIN;
    SET LOCAL parallel_setup_cost = 0;
    SET LOCAL parallel_tuple_cost = 0;
    SET LOCAL min_parallel_index_scan_size = 0;
    SET LOCAL parallel_leader_participation = off;
    SQL
is($session->sql("SELECT count(*) FROM (SELECT FROM pts WHERE ST_Distance(geom, ST_Point(id, 0, 4326)) >= 0 ORDER BY $_ LIMIT 3000) found"),
    3000, "a worker is not given what only the leader may compute: $_")
  for 'ST_Distance(geom, here())', 'geom <-> here()';
$session->sql('COMMIT');

my $query = "SELECT id FROM parted WHERE $near < 50000 ORDER BY $near LIMIT 5";
my $answer = $session->sql($query);
$session->sql('REVOKE EXECUTE ON FUNCTION range3d_near_region(geometry, postgis_region), range3d_region_distance(geometry, postgis_region) FROM PUBLIC');
is($session->sql("SET ROLE app; $query"), $answer, 'a user needs no new right');
$session->quit;

done_testing();
