# Expression indexes on PostGIS and cube columns, and all three extensions in one schema.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(add_scan_helpers missing_extensions);
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');

# How each extension makes a point, how that becomes a point3d, and how it says
# that one lies in a box or at a distance.
my %recipes = (
    cube => {
        point => 'cube(ARRAY[x, y, z])',
        expression => 'point3d(c -> 1, c -> 2, c -> 3)',
        in_box => "c <@ '(10,20,30),(40,50,35)'::cube",
        distance => "c <-> '(1,2,3)'::cube",
    },
    postgis => {
        point => 'ST_SetSRID(ST_MakePoint(x, y, z), 2992)',
        expression => 'point3d(ST_X(c), ST_Y(c), ST_Z(c))',
        in_box => 'ST_X(c) BETWEEN 10 AND 40 AND ST_Y(c) BETWEEN 20 AND 50'
          . ' AND ST_Z(c) BETWEEN 30 AND 35',
        distance => "ST_3DDistance(c, 'SRID=2992;POINT Z (1 2 3)')",
    });

for my $extension (sort keys %recipes) {
    for my $order ([ 'range3d', $extension ], [ $extension, 'range3d' ]) {
        subtest "$order->[0], then $order->[1]" => sub {
            plan skip_all => "$extension is not installed" if missing_extensions($node, $extension);
            test_recipe(join('_', @$order), $recipes{$extension}, @$order);
        };
    }
}

sub test_recipe {
    my ($database, $recipe, @extensions) = @_;
    $node->sql("CREATE DATABASE $database");
    my $sql = sub { $node->safe_psql($database, @_) };
    $sql->("CREATE EXTENSION $_") for @extensions;
    add_scan_helpers($node, $database);

    my $rows = <<~"SQL";
        SELECT $recipe->{point} AS c
        FROM (SELECT round(random() * 100) AS x, random() * 100 AS y, random() * 100 AS z
              FROM generate_series(1, 5000)) coordinates
        SQL
    $sql->("SELECT setseed(0); CREATE TABLE t AS $rows");

    my (undef, undef, $error) = $node->psql($database, 'CREATE INDEX ON t USING range3d (c)');
    like($error, qr/HINT:  Run CREATE EXTENSION range3d_(cube|postgis) first/, 'the column itself needs the companion');
    my $point = $recipe->{expression};
    $sql->(<<~"SQL");
        CREATE INDEX t_idx ON t USING range3d ($point);
        SELECT setseed(1);
        INSERT INTO t $rows UNION ALL SELECT NULL;
        ANALYZE t;
        SELECT range3d_verify('t_idx', true);
        SQL

    my $in_box = "SELECT c FROM t WHERE $point <@ '(10,20,30),(40,50,35)'";
    my $expected = $sql->("SELECT count(*) FROM t WHERE $recipe->{in_box}");
    cmp_ok($expected, '>', 0, 'the box holds rows');
    is($sql->("SELECT compare_scans(\$\$$in_box\$\$, '{bitmap,index}')"),
        $expected, 'the index finds the rows that the other extension does');
    is($sql->("SELECT uses_index(\$\$$in_box\$\$)"), 't', 'the planner chooses it');

    my $nearest = "SELECT c FROM t ORDER BY $point <-> '(1,2,3)' LIMIT 20";
    is($sql->("SELECT uses_index(\$\$$nearest\$\$)"), 't', 'also for the nearest rows');
    is($sql->($nearest), $sql->("SELECT c FROM t ORDER BY $recipe->{distance} LIMIT 20"),
        'which are the nearest by the other extension too');
    return;
}

SKIP: {
    skip 'needs both extensions', 1 if missing_extensions($node, keys %recipes);
    is($node->sql(<<~'SQL'), 't|t|t|t|t', 'untyped literals resolve with all three installed');
        CREATE EXTENSION cube;
        CREATE EXTENSION postgis;
        SELECT point3d(1, 2, 3) <@ '(0,0,0),(5,5,5)', point3d(0, 3, 4) <-> '(0,0,0)' = 5,
               cube(1) <@ '(0),(5)', ST_MakePoint(3, 4) <-> 'POINT(0 0)' = 5,
               'BOX3D(0 0 0,1 2 3)'::box3d::text::bbox3d = '(0,0,0),(1,2,3)'
        SQL
}

done_testing();
