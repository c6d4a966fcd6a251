# cube and earthdistance agree with a sequential scan, with values of any dimension.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(launch_with missing_extensions);
use Test::More;

my $node = launch_with('cube');
my $seed = $ENV{RANGE3D_SEED} // 0;
$node->sql("SELECT setseed(1 / (2.0 + $seed));" . <<~'SQL');
    CREATE FUNCTION corner(dimensions int) RETURNS float8[] LANGUAGE sql AS
        'SELECT ARRAY(SELECT one_of(0, any_coordinate(), any_coordinate()) FROM generate_series(1, dimensions))';
    CREATE FUNCTION any_cube(dimensions int, is_point boolean) RETURNS cube LANGUAGE sql AS
        'SELECT CASE WHEN is_point THEN cube(corner(dimensions)) ELSE cube(corner(dimensions), corner(dimensions)) END';
    CREATE TABLE atoms AS
        SELECT id, CASE WHEN id % 97 > 0 THEN any_cube(CASE WHEN id % 41 = 0 THEN id % 6 ELSE one_of(2, 3, 3) END, id % 43 > 0) END AS c
        FROM generate_series(1, 5000) id;
    CALL index_in_halves('atoms', 'c');
    VACUUM atoms;
    CREATE TABLE queries AS SELECT id, any_cube(id % 5, id % 3 = 0) AS c FROM generate_series(1, 150) id
        UNION ALL SELECT id, c FROM atoms WHERE id BETWEEN 200 AND 220;
    SQL

$node->compares_ok('compare_join', 'atoms', $_, '{bitmap,index,index only}', 't.c')
  for map({ ("t.c $_ q.c", "q.c $_ t.c") } qw(<@ @> && =)), "t.c <@ ANY (ARRAY[q.c, '(0,0),(1,1)'])";
$node->compares_ok('compare_join', 'atoms', "t.c <-> q.c <= (ARRAY[0, 2, 1e36, 'NaN']::float8[])[1 + q.id % 4]");
for my $operator ('<->', '<#>', '<=>') {
    $node->compares_ok('compare_nearest', 'atoms', "t.c $operator q.c", 30);
    $node->compares_ok('compare_order', "SELECT c $operator '(1,2,3)'::cube FROM atoms ORDER BY 1", '{index}');
}

is( $node->sql("SELECT cube(ARRAY[1 / 3::float8, '-0', 'NaN'])::point3d, '(4,2,6),(1,5,3)'::cube::bbox3d"),
    '(0.3333333333333333,-0,NaN)|(1,2,3),(4,5,6)', 'casts keep every bit');
like($node->error_of("SELECT '$_->[0]'::cube::$_->[1]"), qr/22023: .*$_->[2]/s, "$_->[0] is no $_->[1]")
  for [ '(1,2)', 'point3d', 'found 2' ], [ '(1,2,3,4)', 'bbox3d', 'found 4' ],
  [ '(1,2,3),(4,5,6)', 'point3d', 'not a point' ], [ '(1,2,NaN)', 'bbox3d', 'cannot be NaN' ];

SKIP: {
    skip 'needs earthdistance', 2 if missing_extensions($node, 'earthdistance');
    $node->sql(<<~'SQL');
        CREATE EXTENSION earthdistance;
        SELECT setseed(0);
        CREATE TABLE shops AS SELECT id, random() * 180 - 90 AS lat, random() * 360 - 180 AS lon FROM generate_series(1, 5000) id;
        CALL index_in_halves('shops', 'll_to_earth(lat, lon)');
        SQL
    $node->compares_ok('compare_scans',
        'SELECT id FROM shops WHERE earth_box(ll_to_earth(80, 179), 2e6) @> ll_to_earth(lat, lon)', '{bitmap,index}');
    $node->compares_ok('compare_order',
        'SELECT ll_to_earth(lat, lon) <-> ll_to_earth(52, 13) FROM shops ORDER BY 1 LIMIT 20', '{index}');
}

is($node->safe_psql('postgres', <<~'SQL'), "1.5e+308\n1", 'a distance stays finite where the Euclidean one overflows');
    CREATE TABLE far AS SELECT '(1.5e308,1.5e308,0)'::cube AS c;
    CREATE INDEX ON far USING range3d (c);
    SET enable_seqscan = off;
    BEGIN;
    SELECT c <=> '(0,0,0)' FROM far ORDER BY 1;
    SELECT pg_stat_get_xact_numscans('far_c_idx'::regclass)
    SQL

done_testing();
