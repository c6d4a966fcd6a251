# Until an extension is updated to 1.2, its calls reach the index as boxes. Either can be updated first.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(add_scan_helpers missing_extensions);
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
plan skip_all => 'postgis is not installed' if missing_extensions($node, 'postgis');
$node->sql(<<~'SQL');
    SET client_min_messages = warning;
    DROP EXTENSION range3d CASCADE;
    CREATE EXTENSION range3d VERSION '1.1';
    CREATE EXTENSION postgis;
    CREATE EXTENSION range3d_postgis VERSION '1.1';
    CREATE TABLE spots AS
        SELECT id, ST_PointZ(x, y, 0, 4326)::geometry(PointZ, 4326) AS g, ST_Point(x, y)::geography(Point) AS globe, point3d(x, y, 0) AS p
        FROM (SELECT id, id % 40 - 1e-20 AS x, id / 40 AS y FROM generate_series(0, 1599) id) lattice;
    INSERT INTO spots (g) VALUES (ST_SetSRID(ST_WrapX(ST_GeometryN('MULTIPOINT Z (361 1 0,1 2 0)'::geometry, 1), 180, -360), 4326));
    CREATE INDEX ON spots USING range3d (g);
    CREATE INDEX ON spots USING range3d (globe);
    CREATE INDEX ON spots USING range3d (p);
    SQL
add_scan_helpers($node, 'postgres');

my @on_postgis = (
    'ST_DWithin(g, ST_Point(1, 0, 4326), 1)', 'ST_3DDWithin(g, ST_PointZ(1, 1, 1, 4326), 2)',
    'ST_Within(g, ST_Buffer(ST_Point(9, 9, 4326), 3))', "ST_DWithin(globe, 'POINT (5 5)', 2e5)");
my @on_point3d = ("point3d_dwithin(p, '(1,0,0)', 1)");

sub check {
    my ($has_regions, @conditions) = @_;
    for my $query (map { "SELECT id FROM spots WHERE $_" } @conditions) {
        $node->compares_ok('compare_scans', $query, '{bitmap,index}', 'may_filter => ' . ($has_regions ? 'false' : 'true'));
        is($node->sql("SET enable_seqscan = off; EXPLAIN $query") =~ /#/ ? 1 : 0, $has_regions, 'as a region only after the update');
    }
    return;
}

check(0, @on_postgis, @on_point3d);
$node->sql('ALTER EXTENSION range3d_postgis UPDATE');
check(1, @on_postgis);
check(0, @on_point3d);
$node->sql('ALTER EXTENSION range3d UPDATE');
check(1, @on_point3d);

done_testing();
