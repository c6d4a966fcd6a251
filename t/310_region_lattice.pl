# Random shapes on a lattice of points agree with a sequential scan. Many points lie on an edge or at
# the very radius, and many polygons are invalid. RANGE3D_SEED chooses others, and RANGE3D_SHAPES more.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $seed = $ENV{RANGE3D_SEED} // 0;
my $shapes = $ENV{RANGE3D_SHAPES} // 40;
$node->sql("SELECT setseed(1 / (2.0 + $seed));" . <<~'SQL' . <<~"SQL");
    CREATE FUNCTION vertex() RETURNS geometry LANGUAGE sql AS
        'SELECT ST_MakePoint(floor(random() * 13) - 6, floor(random() * 13) - 6)';
    CREATE FUNCTION line_of(count int) RETURNS geometry LANGUAGE sql AS
        'SELECT ST_MakeLine(ARRAY(SELECT vertex() FROM generate_series(1, count)))';
    CREATE FUNCTION ring(count int) RETURNS geometry LANGUAGE sql AS
        'SELECT ST_AddPoint(line, ST_StartPoint(line)) FROM (SELECT line_of(count) OFFSET 0) drawn (line)';
    CREATE FUNCTION area(holes int, count int DEFAULT 4) RETURNS geometry LANGUAGE sql AS
        'SELECT ST_MakePolygon(ring(count), ARRAY(SELECT ring(3) FROM generate_series(1, holes)))';
    CREATE FUNCTION any_shape(kind int) RETURNS geometry LANGUAGE sql AS $$
        SELECT CASE kind
            WHEN 0 THEN area(0, 3) WHEN 1 THEN area(0, 9) WHEN 2 THEN area(0, 40)
            WHEN 3 THEN area(1) WHEN 4 THEN area(3, 7)
            WHEN 5 THEN ST_Collect(ARRAY[area(0, 3), area(1), area(2)])
            WHEN 6 THEN ST_Collect(ARRAY(SELECT area(0, 3) FROM generate_series(1, 20)))
            WHEN 7 THEN ST_CollectionExtract(ST_MakeValid(area(2, 12)), 3)
            WHEN 8 THEN ST_Difference(ST_MakeEnvelope(-5, -5, 5, 5), ST_Buffer(line_of(2), 1))
            WHEN 9 THEN ST_Collect(ST_Difference(ST_MakeEnvelope(-6, -6, 6, 6), ST_MakeEnvelope(-4, -4, 4, 4)),
                                   ST_Expand(ST_Scale(vertex(), 0.25, 0.25), 1))
            WHEN 10 THEN ST_Force4D(ST_Segmentize(area(1), 1), 7, 8)
            WHEN 11 THEN ST_Force3DM(area(0))
            WHEN 12 THEN line_of(2) WHEN 13 THEN ST_Force3DZ(line_of(30), 1)
            WHEN 14 THEN ST_Collect(line_of(2), line_of(3))
            WHEN 15 THEN vertex() WHEN 16 THEN ST_Force3DZ(vertex(), 1)
            WHEN 17 THEN ST_Collect(ARRAY[vertex(), vertex(), vertex()])
            WHEN 18 THEN ST_Force3DZ(area(0, 3), 1)
            ELSE ST_Buffer(vertex(), 5, 30) END
    $$;
    CREATE VIEW unusual (g) AS VALUES
        ('POLYGON EMPTY'::geometry), ('POINT EMPTY'), ('MULTIPOLYGON EMPTY'), (NULL),
        ('MULTILINESTRING (EMPTY,(0 0,3 4))'),
        ('CURVEPOLYGON (CIRCULARSTRING (-5 0,0 5,5 0,0 -5,-5 0))'), ('CIRCULARSTRING (-3 -4,0 5,3 -4)'),
        ('TRIANGLE ((0 0,4 0,0 4,0 0))'), ('GEOMETRYCOLLECTION (POLYGON ((0 0,4 0,0 4,0 0)))'),
        ('POLYGON ((1 1,1 1,1 1,1 1))'), ('POLYGON ((-3 -3,3 3,0 0,-3 -3))'),
        ('POLYGON ((-4 -4,4 -4,4 4,-4 4,-4 -4,4 -4,4 4,-4 4,-4 -4))'),
        ('POLYGON ((-5 -5,5 -5,5 -1e-13,5 1e-13,5 5,-5 5,-5 -5))');
    -- Before 3.5, PostGIS may judge a polygon's first point otherwise if that is on an edge. So a
    -- table starts with points that are on none.
    CREATE TABLE lattice AS
        SELECT -2 * row_number() OVER () - 9 AS id, ST_MakePoint(x + 0.31, y + 0.43, 1) AS g
        FROM generate_series(-6, 5) x, generate_series(-6, 5) y WHERE (x + y) % 2 = 0 UNION ALL
        SELECT row_number() OVER (ORDER BY random()), ST_MakePoint(x / 2.0, y / 2.0, abs(x + y) % 4)
        FROM generate_series(-14, 14) x, generate_series(-14, 14) y WHERE (x % 2 = 0 AND y % 2 = 0) OR random() < 0.2;

    -- Makes `points` and `queries` anew, with everything scaled and then moved.
    CREATE PROCEDURE lay_out(scale float8, shift float8, type text, columns text) LANGUAGE plpgsql AS $$
    BEGIN
        DROP TABLE IF EXISTS points, queries;
        EXECUTE format('CREATE TABLE points (id int, g %s, day int)', type);
        INSERT INTO points SELECT id, ST_SetSRID(CASE WHEN type ~ 'PointZ' OR (type = 'geometry' AND id % 3 = 0)
                                                      THEN g ELSE ST_Force2D(g) END, 2992), id % 3
        FROM (SELECT id, ST_Affine(g, scale, 0, 0, 0, scale, 0, 0, 0, scale, shift, shift, 0) g FROM lattice) moved;
        INSERT INTO points VALUES (-1, NULL, 0), (-2, 'SRID=2992;POINT' || CASE WHEN type ~ 'Z' THEN ' Z' ELSE '' END || ' EMPTY', 0);
        CALL index_in_halves('points', columns);
        CREATE TABLE queries AS
            SELECT id, ST_SetSRID(ST_Affine(g, scale, 0, 0, 0, scale, 0, 0, 0, scale, shift, shift, 0), 2992) AS g,
                   scale * one_of(0, 0.5, 1, 1, sqrt(2), sqrt(0.5), 2.5, 5) AS radius
            FROM shapes;
    END $$;
    SQL
    CREATE TABLE shapes AS SELECT id, any_shape(id % 20) AS g FROM generate_series(1, $shapes) id
        UNION ALL SELECT -row_number() OVER (), g FROM unusual;
    SQL

my @predicates = (
    'ST_Intersects(t.g, q.g)', 'ST_Intersects(q.g, t.g)', 'ST_Within(t.g, q.g)', 'ST_Contains(q.g, t.g)',
    'ST_CoveredBy(t.g, q.g)', 'ST_Covers(q.g, t.g)');
my @radii = ('ST_DWithin(t.g, q.g, q.radius)', 'ST_3DDWithin(q.g, t.g, q.radius)');

sub compare {
    my ($condition, $kinds) = @_;
    return $node->compares_ok('compare_scans',
        "SELECT q.id, t.* FROM queries q, LATERAL (SELECT day, g FROM points t WHERE $condition OFFSET 0) t",
        $kinds // '{bitmap,index}');
}

# compare_scans() raises if a plan still filters by the function. In the tiniest polygons, PostGIS
# 3.3 finds only the first point that it is asked about.
for my $layout (
    [ 1, 0, 'geometry(Point, 2992)', 'g', @predicates ],
    [ 0.1, 4.5e6, 'geometry(PointZ, 2992)', 'g', @predicates[ 0, 4 ], 'ST_DWithin(q.g, t.g, q.radius)' ],
    [ 1e-7, 50, 'geometry(Geometry, 2992)', 'g', @predicates[ 2, 5 ] ],
    [ 1e-13, 0, 'geometry(Point, 2992)', 'g' ],
    [ 1e-70, 0, 'geometry(Point, 2992)', 'g' ],
    [ 1e28, 0, 'geometry(PointZ, 2992)', 'g', $predicates[3] ],
    [ 1e31, 0, 'geometry(Point, 2992)', 'g', $predicates[0] ],
    [ 0.3, -1, 'geometry(PointZ, 2992)', 'day, g', "t.day < 2 AND $predicates[0]" ])
{
    my ($scale, $shift, $type, $columns, @conditions) = @$layout;
    note "$type at a scale of $scale";
    $node->sql("CALL lay_out($scale, $shift, '$type', '$columns')");
    compare($_) for @conditions, $radii[0];
    $node->compares_ok('compare_nearest', 'points', 't.g <-> q.g', 15);
    next if $type !~ /Z/;
    $node->sql('DELETE FROM queries WHERE ST_HasArc(g)');
    compare($radii[1]);
}

compare('ST_3DDWithin(t.g, q.g, q.radius)');
cmp_ok($node->sql('SELECT count(DISTINCT q.id) FROM queries q JOIN points t ON ST_Touches(t.g, q.g) WHERE ST_IsValid(q.g) AND q.id > 0'),
    '>', 2, 'points do lie on the edges of drawn shapes');

# With enough points for a shape to rule out whole pages.
$node->sql(<<~'SQL');
    CALL lay_out(1, 0, 'geometry(Point, 2992)', 'g');
    INSERT INTO points SELECT 0, ST_Point(x / 6.0, y / 6.0, 2992) FROM generate_series(-39, 39) x, generate_series(-39, 39) y;
    REINDEX TABLE points;
    DELETE FROM queries WHERE id NOT BETWEEN 1 AND 20;
    SQL
compare($_, '{index}') for $predicates[0], $radii[0];

$node->sql("CALL lay_out(1, 0, 'geometry(Point, 2992)', 'g, day'); VACUUM points");
compare("$_ AND t.day IN (0, 2)", '{index only}') for $predicates[0], $radii[0];
compare("$predicates[0] AND ST_DWithin(t.g, ST_Point(1, 1, 2992), 5) AND t.day IN (0, 2)");
$node->compares_ok('compare_nearest', 'points', 't.g <-> ST_Point(1, 1, 2992)', 9, 'ST_Within(t.g, q.g)');
$node->compares_ok('compare_join', 'points', $_, '{bitmap}')
  for 'ST_DWithin(t.g, q.g, 1) OR ST_Within(t.g, ST_Translate(q.g, 1, 0))', 't.g <-> q.g <= 1';

# Odd radii. PostGIS refuses a negative one.
$node->sql('DELETE FROM queries WHERE ST_HasArc(g) OR id > 20');
compare("ST_DWithin(t.g, q.g, '$_') AND t.day = 0") for qw(-0 5e-324 1e-200 9e29 1e30 3.5e38 Infinity);
compare("ST_3DDWithin(t.g, q.g, 'Infinity') AND t.day = 0");
is($node->sql("SELECT compare_join('points', 'ST_DWithin(t.g, q.g, q.radius + ''NaN'')')"), 0, 'a NaN holds nothing');
like(
    $node->error_of("SET enable_seqscan = off; SELECT count(*) FROM points WHERE ST_DWithin(g, ST_Point(1, 1, 2992), -1)"),
    qr/Tolerance cannot be less than zero/, 'a negative radius is the error that it is without the index');

# Without an SRID in the type, the function sees every row that the shape holds.
$node->sql(<<~'SQL');
    CALL lay_out(1, 0, 'geometry', 'g');
    INSERT INTO points VALUES (-3, 'SRID=2992;LINESTRING (0 0,9 1)'), (-4, ST_Point('NaN', 1, 2992)), (-5, ST_Point(1e300, 1, 2992));
    CREATE TABLE plain_queries AS SELECT * FROM queries WHERE NOT ST_HasArc(g);
    SQL
$node->compares_ok('compare_join', 'points', $_, "queries => 'plain_queries'") for @radii;

# Operands whose boxes are stale, or that have a NaN. PostGIS 3.3 itself crashes if a point is tested
# against the first.
$node->sql(<<~'SQL');
    CALL lay_out(1, 0, 'geometry(PointZ, 2992)', 'g');
    TRUNCATE queries;
    INSERT INTO queries SELECT row_number() OVER (), ST_SetSRID(g, 2992), 1 FROM (VALUES
        ('MULTIPOLYGON (((0 0,4 0,0 4,0 0)),EMPTY,((-1 -1,-5 -1,-1 -5,-1 -1)))'),
        (ST_MakeLine(ARRAY['POINT (0 0)'::geometry, ST_Point('NaN', 'NaN'), 'POINT (5 5)', 'POINT (6 5)'])),
        (ST_MakeLine(ARRAY['POINT Z (0 0 0)'::geometry, ST_MakePoint(1, 1, 'NaN'), 'POINT Z (5 5 9)', 'POINT Z (6 5 9)'])),
        (ST_MakeLine(ARRAY['POINT (0 0)'::geometry, 'POINT (1 0)', ST_Point('Infinity', 0)])),
        (ST_WrapX(ST_GeometryN('MULTIPOINT Z (361 1 1,1 2 1)'::geometry, 1), 180, -360))) odd (g);
    SQL
compare($_) for @radii;

done_testing();
