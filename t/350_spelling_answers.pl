# Each way to write a radius, a tile or a distance gives the rows, the order and the distances of a
# sequential scan: at the date line and the poles, out of range, and with NULL, NaN and EMPTY.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with);
use Test::More;

my $node = launch_with('postgis');
my $seed = $ENV{RANGE3D_SEED} // 0;
$node->sql("SELECT setseed(1 / (2.0 + $seed));" . <<~'SQL');
    CREATE TABLE centres AS
        SELECT row_number() OVER () AS id, ST_Point(place[0], place[1], 4326) AS g, metres
        FROM unnest('{"(180,0)","(-179.9999,60)","(0,90)","(77,-89.99)","(373.4,52.5)","(37,-122)"}'::point[]) place,
             unnest('{0.02,900,4e5,1.2e7}'::float8[]) metres;
    -- On and near each one's radius. Some are written with another turn, or from beyond the pole.
    CREATE TABLE places (id serial, g geometry(Geometry, 4326), day int);
    INSERT INTO places (g, day)
        SELECT ST_Point(ST_X(p) + one_of(0, 0, 0, 0, 360, -360, 720), one_of(ST_Y(p), ST_Y(p), ST_Y(p), sign(ST_Y(p)) * 180 - ST_Y(p)), 4326), i % 3
        FROM centres, generate_series(1, 24) i,
             LATERAL (SELECT ST_Project(g::geography, metres * one_of(1, 1, 0.9999, 1.0001, 1.6 * random()), one_of(i * pi() / 2, 7 * random()))::geometry AS p OFFSET 0) projected;
    INSERT INTO places (g, day) SELECT unnest('{NULL:POINT EMPTY:POINT (0 200):POINT (1e9 0):POINT (-180 -90):POINT (180 0):POINT (-180 0):
        "LINESTRING (179 1,-179 -1)":"MULTIPOINT (0 89,13.4 52.5)"}'::geometry[]), 1;
    CALL index_in_halves('places', 'day, g');
    CREATE TABLE queries AS TABLE centres
        UNION ALL SELECT -p.id, c.g, ST_Distance(c.g::geography, p.g::geography, p.id % 2 = 0)
                  FROM centres c JOIN places p ON p.id = 24 * c.id - c.id % 7 WHERE c.id % 3 = 0
        UNION ALL SELECT 100, 'SRID=4326;POINT (180 0)', unnest('{0,-0.5,NULL,NaN,Infinity}'::float8[])
        UNION ALL SELECT 101, ST_SetSRID(unnest('{NULL:POINT EMPTY:POINT (0 200):"LINESTRING (179 0,-179 1)":
                                                  "POLYGON ((0 85,120 85,-120 85,0 85))"}'::geometry[]), 4326), 7e4;

    CREATE TABLE globe AS SELECT id, g::geography AS g FROM places;
    CALL index_in_halves('globe', 'g');
    CREATE TABLE space AS SELECT id, CASE WHEN id % 5 > 0 THEN ST_Force3D(g, id % 7) ELSE g END::geometry AS g FROM places
        UNION ALL VALUES (-1, 'SRID=4326;POINT Z (1 NaN 1)'::geometry), (-2, 'SRID=4326;POINT Z EMPTY');
    CALL index_in_halves('space', 'g');
    SQL

my $spheroid = q{'SPHEROID["Mars",3396190,169.8]'};
my @distances = (
    [ places => 'ST_Distance(t.g, q.g)', 'q.metres / 1e5' ],
    [ space => 't.g <-> q.g', '(q.metres / 1e5)::float4' ],
    [ space => 'ST_3DDistance(ST_Force3D(q.g, 3), t.g)', 'q.metres / 1e5' ],
    [ globe => 'ST_Distance(t.g, q.g::geography)' ],
    [ globe => 'ST_Distance(q.g::geography, t.g, q.id % 2 = 0)' ],
    [ globe => 't.g <-> q.g::geography' ],
    [ places => 'ST_DistanceSphere(t.g, q.g)' ],
    [ places => 'ST_DistanceSphere(q.g, t.g, CASE q.id WHEN 5 THEN -1 ELSE 6e6 END)' ],
    [ places => 'ST_DistanceSpheroid(t.g, q.g)' ],
    [ places => "ST_DistanceSpheroid(t.g, q.g, $spheroid)", 'q.metres / 1.88' ],
    [ places => 'ST_Distance(t.g::geography(Geometry, 4326), q.g::geography)' ],
    [ places => 'q.g::geography <-> t.g::geography' ]);
my @bounds = ('%s <= %s', '%2$s > %1$s', '%s < %s', '%2$s >= %1$s');
while (my ($number, $case) = each @distances) {
    my ($table, $distance, $radius) = @$case;
    my $condition = sprintf $bounds[ $number % @bounds ], $distance, $radius // 'q.metres';
    $node->compares_ok('compare_join', $table, $condition, $number % 2 ? '{bitmap}' : '{index}');
    $node->compares_ok('compare_nearest', $table, $distance, 30);
}
$node->compares_ok('compare_join', 'places', 'ST_DWithin(t.g::geography, q.g::geography, q.metres) AND t.day < 2');
$node->compares_ok('compare_order', "SELECT $_ FROM places ORDER BY 1 LIMIT 9999", '{index}')
  for "ST_DistanceSphere(g, 'SRID=4326;POINT (-179 -60)')", "ST_DistanceSpheroid(g, 'SRID=4326;POINT (0 90)')";
$node->compares_ok('compare_scans', "SELECT id FROM places WHERE ST_Distance(g, 'SRID=4326;POINT (180 0)') <= 4", '{bitmap,index}', 'true');

$node->sql(<<~'SQL');
    CREATE TABLE tiles AS
        SELECT row_number() OVER () AS id, ST_TileEnvelope(z, x * (2 ^ z - 1)::int / 2, y * (2 ^ z - 1)::int / 2, margin => x % 2 / 8.0) AS g
        FROM unnest('{1,7,22}'::int[]) z, generate_series(0, 2) x, generate_series(0, 2) y
        UNION ALL SELECT 0, ST_SetSRID(unnest('{NULL:POLYGON EMPTY:"LINESTRING (-3e7 -3e7,3e7 3e7)":POINT (0 0)}'::geometry[]), 3857);
    -- On their corners, to the last bit of a double or a float4.
    CREATE TABLE mapped (id serial, g geometry(Geometry, 4326));
    INSERT INTO mapped (g)
        SELECT ST_Point(near(ST_X(corner)) + one_of(0, 0, 0, 360 * sign(-ST_X(corner))), near(ST_Y(corner)), 4326)
        FROM tiles, ST_DumpPoints(g) dumped, ST_Transform(dumped.geom, 4326) corner, generate_series(1, 4) WHERE id > 0;
    INSERT INTO mapped (g) SELECT unnest('{NULL:POINT EMPTY:POINT (500 0):POINT (0 89.9):"LINESTRING (-1 -1,1 1)"}'::geometry[]);
    CALL index_in_halves('mapped', 'g');
    SQL
$node->compares_ok('compare_join', 'mapped', $_, "queries => 'tiles'")
  for 'ST_Transform(t.g, 3857) && q.g', 'ST_Intersects(q.g, ST_Transform(t.g, 3857))';

# Another globe, on which a metre spans nearly twice the angle.
$node->sql(<<~'SQL');
    INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (949900, '+proj=longlat +a=3396190 +b=3376200 +no_defs');
    CREATE TABLE on_mars AS SELECT id, ST_SetSRID(g, 949900) AS g FROM places WHERE id % 3 = 0;
    CALL index_in_halves('on_mars', 'g');
    SQL
$node->compares_ok('compare_join', 'on_mars', 'ST_DWithin(t.g::geography, ST_SetSRID(q.g, 949900)::geography, q.metres / 1.88)');
$node->compares_ok('compare_nearest', 'on_mars', 'ST_DistanceSphere(t.g, ST_SetSRID(q.g, 949900))', 20);

done_testing();
