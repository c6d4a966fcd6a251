# geography agrees with a sequential scan, across the poles and the date line too.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $seed = $ENV{RANGE3D_SEED} // 0;
$node->sql("SELECT setseed(1 / (2.0 + $seed));" . <<~'SQL');
    -- Clusters from millimetres to a continent across.
    CREATE FUNCTION any_place() RETURNS geometry LANGUAGE sql AS $$
        SELECT ST_MakePoint(x - 360 * round(x / 360), least(90, greatest(-90, y)))
        FROM (SELECT place[0] + spread * (random() - 0.5) AS x, place[1] + spread * (random() - 0.5) AS y
              FROM one_of(point(180, 0), point(-180, 60), point(0, 90), point(77, -90), point(0, 0), point(13.4, 52.5)) place,
                   one_of(0, 1e-7, 2e-5, 2e-5, 0.01, 3, 80) spread) near
    $$;
    CREATE FUNCTION any_shape(kind int) RETURNS geography LANGUAGE sql AS $$
        SELECT CASE kind
            WHEN 0 THEN ST_MakeLine(a, ST_Project(a::geography, 1e5, 1)::geometry)::geography
            WHEN 1 THEN ST_Collect(a, ST_SetSRID(any_place(), 4326))::geography
            WHEN 2 THEN ST_MakePolygon(ST_MakeLine(ARRAY[a, ST_Project(a::geography, 2e5, 1)::geometry,
                                                         ST_Project(a::geography, 2e5, 2)::geometry, a]))::geography
            WHEN 3 THEN _ST_Expand(a::geography, one_of(0, 1, 1000))
            WHEN 4 THEN _ST_Expand(ST_Force3DM(a)::geography, 0)
            WHEN 5 THEN one_of('POINT EMPTY'::geography, 'LINESTRING EMPTY', NULL)
            WHEN 6 THEN ST_Force3DZ(a)::geography
            WHEN 7 THEN ST_Force3DM(a)::geography
            ELSE a::geography END
        FROM ST_SetSRID(any_place(), 4326) a
    $$;
    CREATE TABLE places AS SELECT id, any_shape(id % 201) AS g FROM generate_series(1, 5000) id;
    CALL index_in_halves('places', 'g');
    CREATE TABLE queries AS SELECT id, any_shape(id % 12) AS g FROM generate_series(1, 48) id
        UNION ALL VALUES (0, 'POLYGON ((170 -10,-170 -10,-170 10,170 10,170 -10))'::geography),
                         (-1, 'POLYGON ((0 85,120 85,-120 85,0 85))');
    CREATE TABLE areas AS SELECT * FROM queries WHERE GeometryType(g) = 'POLYGON';

    -- Mars has another radius.
    INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (949900, '+proj=longlat +a=3396190 +b=3376200 +no_defs');
    CREATE TABLE craters AS SELECT id, ST_SetSRID(any_place(), 949900)::geography AS g FROM generate_series(1, 2000) id;
    CALL index_in_halves('craters', 'g');
    SQL

$node->compares_ok('compare_join', 'places', $_)
  for 't.g && q.g', 'q.g && t.g', 't.g && _ST_Expand(q.g, 0.3)', "t.g && ANY (ARRAY[q.g, 'POINT (0 90)'])";

# At a radius of 0, ST_DWithin's own answer depends on what it has cached.
$node->compares_ok('compare_join', 'places', $_)
  for 'ST_Intersects(t.g, q.g)', map { "ST_DWithin(t.g, q.g, $_, false)" } 0.001, 0.5, 1000, 2e6;
$node->compares_ok('compare_join', 'places', $_, "queries => 'areas'")
  for 'ST_Covers(q.g, t.g)', 'ST_CoveredBy(t.g, q.g)', 'ST_DWithin(q.g, t.g, 5000)';

$node->compares_ok('compare_nearest', 'places', 't.g <-> q.g', 30);
$node->compares_ok('compare_order', "SELECT g <-> '$_->[1]' FROM $_->[0] ORDER BY 1", '{index}')
  for [ places => 'POINT (-180 0)' ], [ places => 'POINT (0 -90)' ], [ craters => 'SRID=949900;POINT (10 50)' ];

done_testing();
