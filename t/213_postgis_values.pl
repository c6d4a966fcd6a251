# Values that range3d reads and writes directly are those that PostGIS's own functions see.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(copy_random_bits launch_with);
use Test::More;

srand 1;
my $node = launch_with('postgis');
$node->sql('CREATE TABLE bits (id int, p point3d, b bbox3d)');
copy_random_bits($node, 'postgres', 'bits', 1, 2000);

is($node->sql("SELECT bool_and($_) FROM bits, point3d_x(p) x, point3d_y(p) y, point3d_z(p) z"), 't', $_)
  for 'ST_AsEWKB(p::geometry) = ST_AsEWKB(ST_MakePoint(x, y, z))',
  'point3d_send(ST_SetSRID(ST_MakePoint(x, y, z), 2992)::point3d) = point3d_send(p)',
  'point3d_send(postgis_addbbox(p::geometry)::point3d) = point3d_send(p)',
  'bbox3d_send(b::box3d::bbox3d) = bbox3d_send(b)',
  'b::box3d::text = ST_3DMakeBox(bbox3d_min(b)::geometry, bbox3d_max(b)::geometry)::text',
  'b::geometry::bbox3d = b',
  'ST_MakeLine(bbox3d_max(b)::geometry, bbox3d_min(b)::geometry)::bbox3d = b',
  'p <@ Box3D(ST_MakePoint(x, y, z))::bbox3d';

like($node->error_of("SELECT '$_->[0]'::geometry::$_->[1]"), qr/22023: .*$_->[2]/s, "$_->[0] is no $_->[1]")
  for [ 'POINT (1 2)', 'point3d', 'no Z' ], [ 'POINT ZM (1 2 3 4)', 'point3d', 'has an M' ],
  [ 'POINT Z EMPTY', 'point3d', 'empty' ], [ 'MULTIPOINT Z (1 2 3)', 'point3d', 'not a point' ],
  [ 'LINESTRING (1 2,3 4)', 'bbox3d', 'no Z' ], [ 'GEOMETRYCOLLECTION Z (POINT Z EMPTY)', 'bbox3d', 'empty' ];

# A wide row has its point stored out of line, and a long shape is compressed.
$node->sql(<<~'SQL');
    CREATE TABLE wide (id int, g geometry, filler text) WITH (toast_tuple_target = 128);
    ALTER TABLE wide ALTER g SET STORAGE EXTERNAL, ALTER filler SET STORAGE PLAIN;
    INSERT INTO wide SELECT id, ST_MakePoint(id, id, id), repeat('x', 3000) FROM generate_series(1, 200) id;
    ALTER TABLE wide ALTER g SET STORAGE MAIN;
    INSERT INTO wide SELECT 0, ST_Segmentize('LINESTRING (0 7,4096 7)'::geometry, 1);
    CALL index_in_halves('wide', 'g');
    CREATE TABLE queries AS SELECT id, g FROM wide WHERE id < 20;
    SQL
cmp_ok($node->sql("SELECT pg_relation_size(reltoastrelid) FROM pg_class WHERE relname = 'wide'"), '>', 0, 'points are toasted');
$node->compares_ok('compare_join', 'wide', "t.g $_ q.g") for qw(&& &/&);

# PostGIS 2 wrote no version flag, and such values outlive pg_upgrade. It used 0x10 for another purpose.
$node->sql(<<~'SQL');
    CREATE TYPE raw;
    CREATE FUNCTION raw_in(cstring) RETURNS raw LANGUAGE internal IMMUTABLE STRICT AS 'byteain';
    CREATE FUNCTION raw_out(raw) RETURNS cstring LANGUAGE internal IMMUTABLE STRICT AS 'byteaout';
    CREATE TYPE raw (INPUT = raw_in, OUTPUT = raw_out, LIKE = geometry);
    CREATE CAST (geometry AS raw) WITHOUT FUNCTION;
    CREATE CAST (raw AS geometry) WITHOUT FUNCTION;
    CREATE TABLE forms AS
        SELECT id, set_byte(ST_MakePoint(id, 1, 2)::raw::text::bytea, 3, ('{1,17,97,193}'::int[])[1 + id % 4 * (id % 3 = 0)::int])::text::raw::geometry AS g
        FROM generate_series(1, 200) id;
    CALL index_in_halves('forms', 'g');
    TRUNCATE queries;
    INSERT INTO queries SELECT * FROM forms WHERE id < 20;
    SQL
$node->compares_ok('compare_join', 'forms', 't.g &&& q.g');

done_testing();
