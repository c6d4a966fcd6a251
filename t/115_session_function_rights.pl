# An index makes no query need the right to a function that the query does not name.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
$node->sql(<<~'SQL');
    CREATE EXTENSION citext;
    CREATE FUNCTION secret(int) RETURNS int IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN $1; END';
    CREATE TABLE t AS
        SELECT i AS id, ST_MakePoint(i, i, i) AS geom, ST_MakePoint(i / 100.0, 0)::geography AS geog,
               point3d(i, i, i) AS p, point(i, CASE WHEN i > 1 THEN i ELSE 'NaN'::float8 END) AS flat, (i % 2)::text::citext AS word
        FROM generate_series(1, 3000) i;
    CREATE INDEX ON t USING range3d (geom);
    CREATE INDEX ON t USING range3d (geog);
    CREATE INDEX ON t USING range3d (p, word);
    CREATE INDEX ON t USING range3d (flat, secret(id));
    CREATE FUNCTION secret_point(p point) RETURNS point IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN p; END';
    ALTER TABLE t ADD day int DEFAULT 1, ADD shape geometry DEFAULT 'LINESTRING (0 0,9 9)';
    CREATE INDEX ON t USING range3d (secret_point(flat), day);
    CREATE INDEX ON t USING range3d (shape, secret(id));
    VACUUM ANALYZE t;
    CREATE ROLE reader;
    GRANT SELECT ON t TO reader;
    SQL

# Each query, and the functions that the planner or the scan adds to it.
my @cases = (
    [ "ST_3DDFullyWithin(geom, 'POINT Z (5 5 5)', 2)", qw(range3d_diagonal geometry_overlaps_nd st_expand float8mul) ],
    [ "ST_DFullyWithin(geom, 'POINT (5 5)', (SELECT 2))", qw(geometry_overlaps float8smaller) ],
    [ "ST_DWithin(geom, 'POINT (5 5)', (SELECT 2))", qw(range3d_region range3d_near_region st_expand) ],
    [ "ST_Intersects(geog, 'POINT (5 0)')", qw(_st_expand geography_overlaps) ],
    [ "ST_DWithin(geog, 'POINT (5 0)', 2000)", qw(range3d_near_region) ],
    [ "geom <-> 'POINT (5 5)' < 2", qw(st_dwithin st_expand range3d_near_region) ],
    [ "point3d_dwithin(p, '(5,5,5)', 2)", qw(point3d_dwithin_box point3d_contained_by range3d_in_region range3d_near_region) ],
    [ "p <-> '(5,5,5)' < (SELECT 2)", qw(point3d_dwithin point3d_dwithin_box float8smaller range3d_region) ],
    [ "p <@ '(0,0,0),(9,9,9)' AND word = '1'", qw(range3d_equal) ],
    [ "flat <@ box '(0,0),(9,9)'", qw(secret) ],
    [ 'day = 1', qw(secret_point) ],
    [ "ST_DWithin(shape, 'POINT (5 5)', 2)", qw(secret) ]);
my $session = $node->session;
$session->sql('SET enable_seqscan = off');
for my $case (@cases) {
    my ($condition, @functions) = @$case;
    my $query = "SELECT count(*) FROM t WHERE $condition";
    my $rows = $node->sql("SET enable_indexscan = off; SET enable_bitmapscan = off; $query");
    like($session->sql("EXPLAIN $query"), qr/Index Cond/, "the index serves $condition");
    for my $function (@functions) {
        my $revoke = $node->sql(<<~"SQL") or die "there is no function $function";
            SELECT 'REVOKE EXECUTE ON FUNCTION ' || string_agg(oid::regprocedure::text, ', ') || ' FROM PUBLIC'
            FROM pg_proc WHERE proname = '$function'
            SQL
        # The plan that is made for the superuser must not be kept for the reader.
        my ($answers, $error) = do {
            $session->begin("BEGIN; $revoke; PREPARE count AS $query; EXECUTE count; SET ROLE reader; EXECUTE count; ROLLBACK; DEALLOCATE count");
            $session->outcome;
        };
        is($answers . $error, "$rows\n$rows", "and a reader needs no right to $function");
    }
}

like(
    $session->sql(<<~'SQL'), qr/Index Cond: \(geom && /, 'without range3d_diagonal, the index still searches the plane');
    BEGIN; REVOKE EXECUTE ON FUNCTION range3d_diagonal FROM PUBLIC; SET ROLE reader;
    EXPLAIN SELECT id FROM t WHERE ST_3DDFullyWithin(geom, 'POINT Z (5 5 5)', 2);
    ROLLBACK
    SQL
$session->quit;

done_testing();
