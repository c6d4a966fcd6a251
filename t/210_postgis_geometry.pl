# Every operator and function on geometry agrees with a sequential scan, on seeded random values.
# RANGE3D_SEED chooses others.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $seed = $ENV{RANGE3D_SEED} // 0;
$node->sql("SELECT setseed(1 / (2.0 + $seed));" . <<~'SQL');
    CREATE FUNCTION any_point(x float8, y float8, z float8, m float8, kind int) RETURNS geometry
    RETURN CASE kind WHEN 0 THEN ST_MakePoint(x, y) WHEN 1 THEN ST_MakePointM(x, y, m)
                     WHEN 2 THEN ST_MakePoint(x, y, z, m) ELSE ST_MakePoint(x, y, z) END;

    CREATE TABLE coordinates AS
        SELECT id, any_coordinate() AS x, any_coordinate() AS y, any_coordinate() AS z,
               floor(random() * 3) AS m, floor(random() * 5)::int AS kind
        FROM generate_series(1, 5000) id;
    CREATE TABLE pairs AS
        SELECT a.id, any_point(near(a.x), near(a.y), near(a.z), a.m, b.kind) AS a,
               any_point(near(b.x), near(b.y), near(b.z), b.m, b.kind) AS b,
               greatest(abs(a.x), abs(a.y), abs(a.z), abs(b.x), abs(b.y), abs(b.z)) < 1e9 AS is_tame
        FROM coordinates a JOIN coordinates b ON b.id = a.id + 1;
    CREATE TABLE shapes AS
        SELECT id, is_tame, CASE id % 8
            WHEN 0 THEN a WHEN 1 THEN postgis_addbbox(a)
            WHEN 2 THEN ST_MakeLine(ARRAY[a, b, a]) WHEN 3 THEN ST_Collect(a, b)
            WHEN 4 THEN CASE WHEN is_tame THEN ST_Expand(a, id % 3) ELSE ST_Multi(a) END
            WHEN 5 THEN CASE WHEN is_tame THEN ST_Envelope(ST_MakeLine(a, b)) ELSE a END
            ELSE ST_MakeLine(a, b) END AS g
        FROM pairs;
    CREATE VIEW empties (g) AS VALUES ('POINT EMPTY'::geometry), ('POINT Z EMPTY'), ('POLYGON EMPTY'),
        ('GEOMETRYCOLLECTION (POINT EMPTY)'), (NULL);

    -- No type modifier, and a value of every form.
    CREATE TABLE mixed AS
        SELECT id, CASE WHEN id % 101 = 0 THEN (SELECT g FROM shapes WHERE shapes.id = c.id)
                        WHEN id % 103 = 0 THEN (SELECT g FROM empties OFFSET id % 5 LIMIT 1)
                        WHEN id % 7 = 0 THEN postgis_addbbox(any_point(x, y, z, m, kind))
                        ELSE any_point(x, y, z, m, kind) END AS g, id % 10 AS day
        FROM coordinates c;
    CREATE TABLE timed AS TABLE mixed;
    CREATE TABLE solid AS SELECT * FROM mixed WHERE NOT ST_IsEmpty(g);
    CREATE TABLE solid_timed AS TABLE solid;
    -- For an invalid shape, GEOS's answer depends on whether PostGIS has prepared the other.
    CREATE TABLE tame AS SELECT mixed.* FROM mixed JOIN pairs USING (id)
        WHERE is_tame AND ST_IsValid(g, 0) IS NOT FALSE AND ST_GeometryType(g) IS DISTINCT FROM 'ST_GeometryCollection';
    CREATE TABLE typed_2d (id int, g geometry(Point, 2992), day int);
    CREATE TABLE typed_3d (id int, g geometry(PointZ, 2992), day int);
    INSERT INTO typed_2d SELECT id, ST_Force2D(g), day FROM mixed WHERE coalesce(GeometryType(g), 'POINT') ^@ 'POINT';
    INSERT INTO typed_3d SELECT id, ST_Force3DZ(g), day FROM mixed WHERE coalesce(GeometryType(g), 'POINT') ^@ 'POINT';
    CREATE TABLE typed_timed (LIKE typed_2d);
    INSERT INTO typed_timed TABLE typed_2d;

    CALL index_in_halves('mixed', 'g');
    CALL index_in_halves('timed', 'g, day');
    CALL index_in_halves('solid', 'g');
    CALL index_in_halves('solid_timed', 'day, g');
    CALL index_in_halves('tame', 'g');
    CALL index_in_halves('typed_2d', 'g');
    CALL index_in_halves('typed_3d', 'g');
    CALL index_in_halves('typed_timed', 'g, day');
    VACUUM;

    CREATE TABLE solid_queries AS SELECT id, g FROM shapes WHERE id <= 100 UNION ALL
        SELECT id, Box3D(g)::geometry FROM shapes WHERE id BETWEEN 101 AND 120 AND is_tame;
    CREATE TABLE queries AS TABLE solid_queries UNION ALL SELECT -row_number() OVER (), g FROM empties
        UNION ALL SELECT id, g FROM mixed WHERE id BETWEEN 200 AND 210;
    CREATE TABLE tame_queries AS SELECT id, g FROM shapes WHERE id <= 40 AND is_tame AND ST_IsValid(g)
        UNION ALL SELECT id, g FROM tame WHERE id BETWEEN 200 AND 205 UNION ALL SELECT 0, 'POINT EMPTY';
    SQL

for my $operator (qw(&& @ ~ ~= << &< &> >> <<| &<| |&> |>> &&& @@ ~~ ~~=)) {
    $node->compares_ok('compare_join', 'mixed', "t.g $operator q.g");
    $node->compares_ok('compare_join', 'timed', "q.g $operator t.g AND t.day < 4")
      unless $operator =~ /&[<>]|\|&>/;
}
for my $operator (qw(&/& <<@ @>> ~==)) {
    $node->compares_ok('compare_join', $_, "t.g $operator q.g", "queries => 'solid_queries'")
      for qw(solid solid_timed);
}
$node->compares_ok('compare_join', 'mixed', $_)
  for 't.g && q.g AND t.g &&& ST_Translate(q.g, 1, 1, 1)', 't.g && q.g AND t.g IS NOT NULL',
  "t.g &&& ANY (ARRAY[q.g, 'LINESTRING ZM (0 0 0 0,2 2 2 1)', 'POINT (3 3)', NULL])",
  "t.g @ ANY (ARRAY[q.g, 'LINESTRING (0 0,2 2)'])";
$node->compares_ok('compare_scans', "SELECT id FROM $_", '{bitmap,index}')
  for 'mixed WHERE g IS NULL', 'mixed WHERE g IS NOT NULL', 'timed WHERE day = 3';

# Index-only scans restore each value bit for bit.
for my $table (qw(typed_2d typed_3d typed_timed)) {
    $node->compares_ok('compare_join', $table, "t.g $_ q.g", '{index only}', 't.g') for qw(&& &&& ~=);
    $node->compares_ok('compare_scans', "SELECT g FROM $table", '{index only}');
}
$node->compares_ok('compare_scans', 'SELECT day FROM timed WHERE day > 7', '{index only}');
is( $node->sql(<<~'SQL'), 'geometry(Point,2992) geometry(PointZ,2992)', 'only a full modifier allows them');
    CREATE TABLE kinds (a geometry, b geometry(Point), c geometry(Point, 2992), d geometry(PointZ, 2992),
                        e geometry(PointM, 2992), f geometry(Geometry, 2992), g geography(Point));
    SELECT format('CREATE INDEX kinds_%1$s ON kinds USING range3d (%1$s)', name)
    FROM unnest('{a,b,c,d,e,f,g}'::text[]) name \gexec
    SELECT string_agg(format_type(atttypid, atttypmod), ' ' ORDER BY attnum) FROM pg_attribute
    WHERE attrelid = 'kinds'::regclass AND attnum > 0
          AND pg_index_column_has_property(to_regclass('kinds_' || attname), 1, 'returnable')
    SQL

for my $call (
    (map { ("ST_$_(t.g, q.g)", "ST_$_(q.g, t.g)") } qw(Intersects Contains Within Covers CoveredBy
      ContainsProperly Touches 3DIntersects)),
    (map { ("ST_$_(t.g, q.g, 2)", "ST_$_(q.g, t.g, 0)") } qw(DWithin DFullyWithin 3DDWithin 3DDFullyWithin)),
    map { "ST_$_(t.g, q.g)" } qw(Crosses Equals OrderingEquals))
{
    $node->compares_ok('compare_join', 'tame', $call, "queries => 'tame_queries'");
}

# PostGIS 3.3 itself crashes on <<->> between a line and an extreme point if both have an M.
$node->sql('DELETE FROM queries WHERE ST_Zmflag(g) IN (1, 3)');
for my $operator ('<->', '<<->>', '<#>') {
    my $distance = "t.g $operator q.g";
    $node->compares_ok('compare_nearest', 'mixed', $distance, 30);
    $node->compares_ok('compare_nearest', 'timed', $distance, 30, 't.day BETWEEN 2 AND 3');
    $node->compares_ok('compare_nearest', 'tame', $distance, 30, "queries => 'tame_queries'");
    $node->compares_ok('compare_order',
        "SELECT g $operator 'POINT Z (1 2 3)'::geometry FROM mixed ORDER BY 1", '{index}');
}

# Enough rows for coarse layers, which 2D searches on three axes go through.
$node->sql(<<~'SQL');
    SELECT setseed(0);
    CREATE TABLE cloud AS SELECT id, ST_MakePoint(random(), random(), random())::geometry(PointZ) AS g
        FROM generate_series(1, 70000) id;
    CREATE INDEX ON cloud USING range3d (g);
    CREATE TABLE probes AS TABLE cloud LIMIT 6;
    VACUUM cloud
    SQL
$node->compares_ok('compare_nearest', 'cloud', 't.g <-> q.g', 90, "queries => 'probes'");
$node->compares_ok('compare_nearest', 'cloud', 't.g <-> q.g', 90, 't.g && ST_Expand(q.g, 0.01)', "queries => 'probes'");
$node->compares_ok('compare_join', 'cloud', 't.g && ST_Expand(q.g, 0.001, 1)', "queries => 'probes'");

# The radius counts in the estimate, and a bound on the distance is a condition too.
$node->sql('SELECT setseed(0); CREATE TABLE spots AS SELECT ST_MakePoint(10 * random(), 10 * random()) g FROM generate_series(1, 30000);
    CREATE INDEX ON spots USING range3d (g); ANALYZE spots');
for my $condition ("ST_DWithin(g, 'POINT (3 3)', 1)", "g <-> 'POINT (3 3)' <= 1") {
    $node->compares_ok('compare_scans', "SELECT g FROM spots WHERE $condition", '{bitmap,index}', 'may_filter => true');
    my ($estimate, $rows) = $node->sql("EXPLAIN ANALYZE SELECT g FROM spots WHERE $condition") =~ /rows=(\d+)/g;
    cmp_ok(abs log($estimate / $rows), '<', log 2, "$condition is estimated within a factor of 2");
}

done_testing();
