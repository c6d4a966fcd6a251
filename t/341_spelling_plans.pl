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
like($session->sql('EXPLAIN EXECUTE unknown(9)'), qr/\A.* rows=30 /, 'or taken to be few');
$node->compares_ok('compare_scans', "SELECT id FROM pts WHERE $near <= 20000 AND id % 9 = 0", '{bitmap,index}', 'true');

unlike($session->sql("EXPLAIN SELECT id FROM pts $_"), qr/Index Cond|Order By/, "left alone: $_")
  for "WHERE $near > 9", "WHERE $near <= id", "WHERE $near <= random()", "ORDER BY $near", "ORDER BY $near DESC LIMIT 1",
  "WHERE ST_Transform(geom, 2992) && ST_MakeEnvelope(0, 0, 1, 1, 2992)",
  "WHERE ST_Transform(ST_SetSRID(geom, 4269), 3857) && ST_TileEnvelope(9, 1, 1)",
  "ORDER BY ST_DistanceSpheroid(geom, 'SRID=4326;LINESTRING (0 0,1 1)') LIMIT 1";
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

my $query = "SELECT id FROM parted WHERE $near < 50000 ORDER BY $near LIMIT 5";
my $answer = $session->sql($query);
$session->sql('REVOKE EXECUTE ON FUNCTION range3d_near_region(geometry, postgis_region), range3d_region_distance(geometry, postgis_region) FROM PUBLIC');
is($session->sql("SET ROLE app; $query"), $answer, 'a user needs no new right');
$session->quit;

done_testing();
