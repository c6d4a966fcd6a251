# Regions work in every kind of plan, are estimated by their shapes, and leave rights as they are.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
$node->sql(<<~'SQL');
    SELECT setseed(0);
    -- Enough rows for coarse layers, which 2D searches on three axes go through.
    CREATE TYPE kind AS ENUM ('0', '1', '2', '3');
    CREATE TABLE cloud (id int, g geometry(PointZ, 2992), kind kind);
    INSERT INTO cloud SELECT id, ST_PointZ(random(), random(), random(), 2992), (id % 4)::text::kind
    FROM generate_series(1, 70000) id;
    CREATE INDEX ON cloud USING range3d (g, kind);
    CREATE TABLE pings (id int, g geometry(Point, 2992), day int) PARTITION BY HASH (id);
    CREATE TABLE pings_0 PARTITION OF pings FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE pings_1 PARTITION OF pings FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    INSERT INTO pings SELECT id, ST_Force2D(g), id % 50 FROM cloud WHERE id <= 8000;
    CREATE INDEX ON pings USING range3d (day, g);
    CREATE TABLE zones (id int, g geometry) PARTITION BY HASH (id);
    CREATE TABLE zones_0 PARTITION OF zones FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE zones_1 PARTITION OF zones FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    -- Plain, compressed, and stored out of line.
    INSERT INTO zones SELECT id, ST_SnapToGrid(ST_Buffer(g, 0.2, (ARRAY[2, 150, 900])[id % 3 + 1]), 1e-6) FROM pings WHERE id <= 6;
    VACUUM ANALYZE;
    SQL

my $route = "'SRID=2992;LINESTRING (0 0,0.5 0.4,1 1)'::geometry";
my $corridor = "ST_DWithin(g, $route, 0.002)";
my $triangle = "ST_Within(g, 'SRID=2992;POLYGON ((0.1 0.1,0.9 0.2,0.4 0.5,0.1 0.1))')";
my $disc = 'ST_DWithin(g, ST_Point(0.5, 0.5, 2992), 0.03)';
my $ball = 'ST_3DDWithin(g, ST_PointZ(0.5, 0.5, 0.5, 2992), 0.2)';

for my $region ($corridor, $triangle, $disc, $ball) {
    my $query = "SELECT g FROM cloud WHERE $region";
    $node->compares_ok('compare_scans', $query);
    my $plan = $node->sql("EXPLAIN ANALYZE $query AND id > 0");
    my ($estimate, $rows) = $plan =~ /rows=(\d+)/g;
    cmp_ok(abs log($estimate / $rows), '<', log 2, 'the planner counts by the shape');
    unlike($plan, qr/Rows Removed|Seq Scan/, 'and no row is fetched in vain');
}
cmp_ok($node->sql(<<~"SQL"), '<', 0.4, 'a corridor reads only the pages along it');
    CREATE TABLE flat AS SELECT ST_Force2D(g)::geometry(Point, 2992) AS g FROM cloud;
    CREATE INDEX ON flat USING range3d (g);
    SELECT index_pages('flat_g_idx', \$\$SELECT g FROM flat WHERE $corridor\$\$)::float8
           / index_pages('flat_g_idx', \$\$SELECT g FROM flat WHERE g && $route\$\$, 'index only')
    SQL
$node->compares_ok('compare_scans', "SELECT g, kind FROM cloud WHERE $triangle AND kind = '1' AND $corridor");
$node->compares_ok('compare_order', "SELECT g <-> $route FROM cloud WHERE kind = '2' ORDER BY 1 LIMIT 60", '{index}');
$node->compares_ok('compare_order', "SELECT g <-> ST_Point(0, 1, 2992) FROM cloud WHERE $triangle ORDER BY 1 LIMIT 60", '{index}');
# More rings are around these points than a figure keeps track of, and one more only seems to be.
for my $frames (8, 9) {
    $node->compares_ok('compare_order', <<~"SQL", '{index}');
        SELECT g <-> (SELECT ST_SetSRID(ST_Collect(part), 2992) FROM (
            SELECT ST_Difference(ST_Expand(ST_Point(0, 0), 2 * i + 1), ST_Expand(ST_Point(0, 0), 2 * i))
            FROM generate_series(1, $frames) i
            UNION ALL SELECT 'POLYGON ((0.55 1.5,1.5 1.5,1.5 0.55,1.4 1.4,0.55 1.5))') parts (part))
        FROM cloud WHERE kind = '3' AND g && ST_MakeEnvelope(0.4, 0.4, 1, 1) ORDER BY 1
        SQL
}
like($node->sql("EXPLAIN ANALYZE SELECT id FROM cloud ORDER BY g <-> $route LIMIT 10"), qr/Order By/, 'the index orders by a line');
cmp_ok($node->sql(<<~"SQL"), '<', 15, 'and fetches few rows for the ten nearest');
    BEGIN;
    CREATE TEMP TABLE nearest AS SELECT id FROM cloud ORDER BY g <-> $route LIMIT 10;
    SELECT pg_stat_get_xact_tuples_returned('cloud_g_kind_idx'::regclass)
    SQL

my $join = 'SELECT z.id, p.day FROM zones z JOIN pings p ON ST_Intersects(z.g, p.g) AND p.day < 30';
$node->compares_ok('compare_scans', "SELECT day FROM pings WHERE $triangle AND day BETWEEN 3 AND 9");
$node->compares_ok('compare_scans', $join);

sub agrees {
    my ($settings, $query, $plan, $name) = @_;
    my $summary = "SELECT count(*), sum(hashtext(q::text)) FROM ($query) q";
    like($node->sql("$settings; EXPLAIN $summary"), $plan, $name);
    return is($node->sql("$settings; $summary"),
        $node->sql("SET enable_indexscan = off; SET enable_bitmapscan = off; $summary"), 'and rightly');
}

my $bitmaps = 'SET enable_indexscan = off; SET enable_seqscan = off';
my $workers = 'SET max_parallel_workers_per_gather = 2; SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
    SET min_parallel_table_scan_size = 0; SET min_parallel_index_scan_size = 0; SET enable_seqscan = off';
my $in_triangle = "SELECT id FROM cloud WHERE $triangle";
agrees("$workers; SET enable_bitmapscan = off", $in_triangle, qr/Parallel Index Scan.*\n.*<@#[^\n]*\z/, 'in a parallel scan');
agrees("$workers; $bitmaps", $in_triangle, qr/Parallel Bitmap Heap.*\n *Recheck Cond: \(g <@# .*\n *->/, 'in a parallel bitmap scan');
agrees("$bitmaps; SET work_mem = 64", $in_triangle, qr/Recheck Cond: \(g <@# /, 'in a lossy bitmap');
agrees($bitmaps, "$in_triangle OR $corridor", qr/BitmapOr.*&&# 'st_within.*&&# 'st_dwithin/s, 'under OR');
agrees('SET enable_partitionwise_join = on; SET enable_hashjoin = off; SET enable_mergejoin = off',
    "$join AND p.id = z.id", qr/range3d_region\('st_intersects/, 'in a join of partitions');
agrees('', "SELECT z.id FROM zones z WHERE NOT EXISTS (SELECT FROM pings p WHERE ST_Covers(z.g, p.g) AND p.day = 7 AND p.id < 400)",
    qr/Anti Join.*range3d_region/s, 'in an anti join');
agrees('BEGIN; UPDATE cloud SET id = -id WHERE id = 0; ' . $bitmaps, $in_triangle, qr/<@#/, 'after a write');

is($node->sql(<<~"SQL"), $node->sql("SELECT count(*) FROM cloud WHERE $corridor") . "\n0", 'a generic plan takes each call\'s arguments');
    SET plan_cache_mode = force_generic_plan;
    PREPARE near (geometry, float8) AS SELECT count(*) FROM cloud WHERE ST_DWithin(g, \$1, \$2);
    EXECUTE near (ST_Point(0, 0, 2992), 0.5) \\gset
    EXECUTE near ($route, 0.002);
    EXECUTE near (NULL, 1)
    SQL

my $large = 'ST_Buffer(ST_Point(0.5, 0.5, 2992), 0.1, 1000)';
is( $node->sql("$bitmaps; EXPLAIN (COSTS OFF) SELECT id FROM cloud WHERE ST_Contains($large, g) AND ST_DWithin(g, $large, (SELECT 1))")
      =~ s/.*Index Cond: //sr =~ s/\$0|\(InitPlan 1\).col1/PARAMETER/r,
    "((g <@# 'st_contains(POLYGON of 4001 points, *)'::postgis_region) AND (g <@# "
      . "range3d_region('st_dwithin(*, POLYGON of 4001 points, ?)'::postgis_region, (PARAMETER)::double precision)))",
    'EXPLAIN is short');
like($node->error_of("SELECT 'st_within(*, POINT(1 1))'::postgis_region"), qr/0A000: cannot accept a value/, 'a region cannot be typed in');
like($node->error_of('SELECT count(*) FROM cloud WHERE ' . $disc =~ s/2992/4326/r), qr/mixed SRID/, 'another SRID is still an error');

# Each query relies on its first condition to keep some rows from the call.
$node->sql(<<~'SQL');
    CREATE TABLE mixed AS SELECT id, g::geometry(Geometry, 2992) FROM pings;
    INSERT INTO mixed VALUES (0, 'SRID=2992;POLYHEDRALSURFACE (((0.3 0.3,0.4 0.3,0.3 0.4,0.3 0.3)))');
    CREATE TABLE merged AS SELECT id, ST_SetSRID(g, CASE id % 9 WHEN 0 THEN 3857 ELSE 2992 END) AS g FROM pings;
    CREATE FUNCTION is_local(id int) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RETURN id % 9 > 0; END';
    CREATE TABLE globe AS SELECT id, ST_SetSRID(g, 4326)::geography(Point) AS g FROM pings;
    SELECT format('CREATE INDEX ON %s USING range3d (g); ANALYZE %1$s', unnest('{mixed,merged,globe}'::text[])) \gexec
    SQL
agrees('SET enable_seqscan = off', "SELECT id FROM $_", qr/&&#/, "the filter keeps its order: $_")
  for "mixed WHERE GeometryType(g) = 'POINT' AND " . $triangle, "merged WHERE is_local(id) AND $disc",
  map { "globe WHERE id % 9 = 0 AND ST_DWithin(g, ($_ ST_MakeEnvelope(0, 0, 0.2, 0.2, 4326)::geography), 10)" } '', 'SELECT';

# A concurrent update makes the executor test the new row with the region.
my $mover = $node->session;
my ($leaving, $staying) = split /\n/, $node->sql("SELECT id FROM cloud WHERE $disc ORDER BY id LIMIT 2");
for my $settings ($bitmaps, 'SET enable_bitmapscan = off') {
    $node->sql("UPDATE cloud SET g = ST_PointZ(0.5, 0.5, 0, 2992) WHERE id = $leaving");
    $mover->sql("BEGIN; UPDATE cloud SET g = ST_PointZ(CASE id WHEN $leaving THEN 0 ELSE 0.51 END, 0.5, 0, 2992) WHERE id IN ($leaving, $staying)");
    my $locker = $node->session;
    $locker->begin("$settings; SELECT id FROM cloud WHERE $disc AND id <= $staying FOR UPDATE");
    $locker->wait_for_event('transactionid');
    $mover->sql('COMMIT');
    is($locker->result, $staying, "FOR UPDATE drops a row that has left the region: $settings");
    $locker->quit;
}
$mover->quit;

$node->sql(<<~'SQL');
    CREATE ROLE reader;
    CREATE ROLE surveyors ROLE reader;
    GRANT SELECT ON cloud TO reader;
    REVOKE EXECUTE ON FUNCTION ST_Within(geometry, geometry) FROM PUBLIC;
    GRANT EXECUTE ON FUNCTION ST_Within(geometry, geometry) TO surveyors;
    SQL
my $count = "SELECT count(*) FROM cloud WHERE $triangle";
like($node->sql("SET ROLE reader; EXPLAIN $count"), qr/<@#/, 'a right to the function through a role suffices');
like($node->error_of(<<~"SQL"), qr/42501: permission denied for function st_within/, 'a kept plan loses it with the role');
    SET ROLE reader; PREPARE count AS $count; EXECUTE count;
    RESET ROLE; REVOKE surveyors FROM reader; SET ROLE reader; EXECUTE count
    SQL
like($node->error_of("SET ROLE reader; $count AND ST_Within(g, ST_Point(9, 9, 2992))"), qr/42501/, 'and so does a new one');
like($node->sql(<<~"SQL"), qr/Filter: \(\(kind = '1'::kind\) AND st_dwithin/, 'a policy comes before a function that may leak');
    ALTER TABLE cloud ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON cloud USING (kind = '1');
    SET ROLE reader; SET enable_indexscan = off; SET enable_bitmapscan = off;
    EXPLAIN SELECT id FROM cloud WHERE $disc
    SQL
unlike($node->sql("SET ROLE reader; EXPLAIN SELECT id FROM cloud WHERE $disc"), qr/#/, 'and the index does not see that call');

done_testing();
