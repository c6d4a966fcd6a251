# A radius on geography agrees with a sequential scan, also where it is a row's very distance, and a
# count in it reads no table pages.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $seed = $ENV{RANGE3D_SEED} // 0;
$node->sql("SELECT setseed(1 / (2.0 + $seed));" . <<~'SQL');
    CREATE TABLE centres AS
        SELECT row_number() OVER () AS id, ST_Point(place[0], place[1])::geography AS g, metres
        FROM unnest('{"(180,0)","(-179.9999,60)","(0,90)","(77,-89.99)","(0,0)","(13.4,52.5)"}'::point[]) place,
             unnest('{0.02,3,900,7e4,2e6,9.9e6,1.2e7,1.999e7}'::float8[]) metres;
    -- On rings around each: at its radius, and from a millimetre to a hundredth off.
    CREATE TABLE places (id serial, g geography(Point), day int);
    INSERT INTO places (g, day)
        SELECT ST_Project(g, least(2e7, metres + one_of(-1, 1) * one_of(0, 0.001, 0.015, metres * 10 ^ (-2 - 5 * random()))),
                          one_of(0, pi() / 2, 2 * pi() * random(), 2 * pi() * random())), i % 3
        FROM centres, generate_series(1, 30) i;
    INSERT INTO places (g, day) VALUES (NULL, 1), ('POINT EMPTY', 1), (_ST_Expand('POINT (0 0)', 9), 1);
    CALL index_in_halves('places', 'g, day');
    CREATE TABLE queries AS TABLE centres UNION ALL
        SELECT -p.id, c.g, ST_Distance(c.g, p.g, p.id % 2 = 0) FROM centres c JOIN places p ON p.id = 30 * c.id - c.id % 7
        WHERE c.id % 3 = 0
        UNION ALL SELECT 0, 'POINT (1 1)', unnest('{0,-1,NaN,2.1e7,Infinity}'::float8[])
        UNION ALL SELECT 99, unnest('{POINT EMPTY:"LINESTRING (179 0,-179 1)":"POLYGON ((0 85,120 85,-120 85,0 85))"}'::geography[]), 7e4;
    VACUUM ANALYZE;
    SQL

for my $call ('ST_DWithin(t.g, q.g, q.metres)', 'ST_DWithin(q.g, t.g, q.metres, false) AND t.day < 2') {
    $node->compares_ok('compare_scans',
        "SELECT q.id, found.* FROM queries q, LATERAL (SELECT id FROM places t WHERE $call OFFSET 0) found", '{bitmap,index}');
    $node->compares_ok('compare_scans',
        "SELECT q.id, (SELECT row(count(*), sum(day)) FROM places t WHERE $call)::text FROM queries q", '{index only}');
}

# Other spheroids. Mars is half as large as the earth, so a radius there spans twice the angle.
for my $globe ([ 949900, '+a=3396190 +b=3376200' ], [ 949901, '+ellps=GRS80' ]) {
    my ($srid, $size) = @$globe;
    $node->sql(<<~"SQL");
        INSERT INTO spatial_ref_sys (srid, proj4text) VALUES ($srid, '+proj=longlat $size +no_defs');
        CREATE TABLE on_$srid AS SELECT id, ST_SetSRID(g, $srid)::geography(Point, $srid) AS g FROM places WHERE id % 3 = 0;
        CALL index_in_halves('on_$srid', 'g');
        SQL
    $node->compares_ok('compare_join', "on_$srid", "ST_DWithin(t.g, ST_SetSRID(q.g, $srid), q.metres / 2)");
}

$node->sql(<<~'SQL');
    SELECT setseed(0);
    CREATE TABLE shops (id int, g geography(Point), day int) PARTITION BY LIST (day);
    CREATE TABLE shops_0 PARTITION OF shops FOR VALUES IN (0);
    CREATE TABLE shops_1 (day int, g geography(Point), id int);
    ALTER TABLE shops ATTACH PARTITION shops_1 FOR VALUES IN (1);
    INSERT INTO shops SELECT id, ST_Point(10 + random(), 50 + random()), id % 2 FROM generate_series(1, 10000) id;
    CREATE INDEX ON shops USING range3d (g, day);
    CREATE TABLE days (day int) PARTITION BY LIST (day);
    CREATE TABLE days_0 PARTITION OF days FOR VALUES IN (0);
    CREATE TABLE days_1 PARTITION OF days FOR VALUES IN (1);
    INSERT INTO days VALUES (0), (1);
    CREATE TABLE sites AS SELECT id, ST_Point(10 + id / 5.0, 50.5)::geography AS g FROM generate_series(1, 4) id;
    VACUUM ANALYZE shops, sites, days;
    SQL
my $near = "ST_DWithin(t.g, 'POINT (10.5 50.5)', 20000)";
my $join = 'sites s JOIN shops t ON ST_DWithin(t.g, s.g, 9000)';
for my $query ("SELECT count(*) FROM shops t WHERE $near", "SELECT count(*) FROM $join") {
    $node->compares_ok('compare_scans', $query, '{index only}');
    is($node->sql(<<~"SQL"), 0, 'and the planner, left alone, has it fetch no row');
        BEGIN;
        CREATE TEMP TABLE counted AS $query;
        SELECT sum(pg_stat_get_xact_tuples_returned(indrelid) + pg_stat_get_xact_tuples_fetched(indrelid)
                   + pg_stat_get_xact_tuples_fetched(indexrelid))
        FROM pg_index WHERE indrelid IN ('shops_0'::regclass, 'shops_1'::regclass)
        SQL
}

# Each of these needs the column's value after all.
for my $query (
    "SELECT count(t.g) FROM shops t WHERE $near",
    "SELECT count(t) FROM shops t WHERE $near",
    "SELECT count(*) FROM shops t WHERE $near AND ST_X(t.g::geometry) > 10.5",
    "SELECT count(t.g) FROM $join",
    "SELECT count(*) FROM $join AND ST_Distance(t.g, s.g) > 500",
    "SELECT count(*) FROM $join JOIN shops u ON u.g = t.g AND u.id < 200",
    "SELECT count(*) FROM $join, LATERAL (SELECT 1 WHERE t.g IS NOT NULL OFFSET 0) kept",
    "SELECT count(x) FROM sites s LEFT JOIN (SELECT g, coalesce(g::text, NULL) AS x FROM shops) t ON ST_DWithin(t.g, s.g, 9000)",
    "SELECT count(*) FROM sites s LEFT JOIN shops t ON ST_DWithin(t.g, s.g, 9000) WHERE t.g IS NOT NULL OR s.id = 9",
    "SET enable_partitionwise_join = on; SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_material = off;
        SELECT count(*) FROM days d LEFT JOIN shops t ON t.day = d.day AND $near",
    "SELECT count(g) FROM (SELECT g FROM shops_0 UNION ALL SELECT g FROM shops_1) t WHERE $near")
{
    is( $node->sql("SET random_page_cost = 100; $query"),
        $node->sql("SET enable_indexscan = off; SET enable_bitmapscan = off; $query"), $query);
}

done_testing();
