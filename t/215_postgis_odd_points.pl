# Points whose boxes are NaN, infinite or stale, which PostGIS's operators and functions judge
# differently.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
$node->sql(<<~'SQL');
    CREATE TABLE odd (g geometry);
    INSERT INTO odd SELECT ST_MakePoint(x, y) FROM unnest('{NaN,Infinity,1}'::float8[]) x, unnest('{NaN,1}'::float8[]) y;
    INSERT INTO odd VALUES (ST_MakePoint(1, 1, 'NaN')),
        (ST_WrapX(ST_GeometryN('MULTIPOINT (190 20,1 2)'::geometry, 1), 180, -360)),
        (ST_WrapX(ST_GeometryN('MULTIPOINT (361 1,1 2)'::geometry, 1), 180, -360)),
        (ST_MakeLine(ARRAY[ST_MakePoint('NaN', 0), 'POINT (1 1)', 'POINT (2 2)']));
    CREATE TABLE fixes AS
        SELECT row_number() OVER () AS id, g, day, (day % 2)::text::name AS kind
        FROM (TABLE odd UNION ALL SELECT ST_MakePoint(i % 7, i % 5) FROM generate_series(1, 35) i) places,
             generate_series(1, 9) day;
    CREATE TABLE timed AS TABLE fixes;
    CALL index_in_halves('fixes', 'g');
    CALL index_in_halves('timed', 'g, day, kind, (kind || ''!'')');
    CREATE TABLE queries AS SELECT row_number() OVER () AS id, g FROM (
        VALUES (ST_MakeEnvelope(0, 0, 2, 2)), (ST_MakeEnvelope(189, 19, 191, 21)), (ST_MakeEnvelope(-171, 19, -169, 21))
        UNION ALL TABLE odd) operands (g);
    CREATE TABLE areas AS TABLE queries LIMIT 3;
    CREATE TABLE moved AS SELECT * FROM queries WHERE ST_X(ST_Centroid(g)) = -170;
    SQL

for my $condition ('t.g && q.g', 't.g &&& q.g', 't.g @ q.g', 'ST_DWithin(t.g, q.g, 5)',
    'ST_DWithin(t.g, q.g, 5) AND t.g && ST_Expand(q.g, 200)')
{
    $node->compares_ok('compare_join', 'fixes', $condition);
    $node->compares_ok('compare_join', 'timed', "$condition AND t.day IN (2, 3, 5) AND t.kind = '1' AND t.kind || '!' = '1!'");
}
$node->sql("DELETE FROM fixes WHERE GeometryType(g) <> 'POINT'");
$node->compares_ok('compare_join', 'fixes', "ST_$_(t.g, q.g)", "queries => 'areas'") for qw(Intersects Within CoveredBy);
$node->compares_ok('compare_nearest', 'fixes', "t.g $_ q.g", 400, "queries => 'moved'") for '<->', '<#>';

$node->sql(<<~'SQL');
    INSERT INTO fixes VALUES (0, 'POINT Z (-170 20 3)');
    UPDATE moved SET g = ST_WrapX(ST_GeometryN('MULTIPOINT Z (190 20 3,1 2 3)'::geometry, 1), 180, -360);
    DELETE FROM fixes WHERE id > 0 AND NOT ST_X(g) BETWEEN 0 AND 6;
    SQL
$node->compares_ok('compare_join', 'fixes', $_, "queries => 'moved'")
  for 'ST_3DDWithin(t.g, q.g, 1)', 'ST_3DDFullyWithin(t.g, q.g, 1)', 'ST_3DIntersects(t.g, q.g)';

done_testing();
