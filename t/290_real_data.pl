# Real point clouds: each x,y,z file (*.csv or *.csv.xz) in the folder that RANGE3D_TEST_DATA names.
use strict;
use warnings FATAL => 'all';

use File::Basename qw(basename);
use Range3d::Node;
use Test::More;

my $folder = $ENV{RANGE3D_TEST_DATA} or plan skip_all => 'RANGE3D_TEST_DATA is not set';
opendir my $listing, $folder or die "RANGE3D_TEST_DATA is $folder: $!";
my @files = map { "$folder/$_" } sort grep { /\.csv(\.xz)?$/ } readdir $listing;
@files or die "$folder holds no CSV file";

my $node = Range3d::Node->launch('main', conf => 'shared_buffers = 256MB');

# Each side as a share of the data's extent.
$node->sql(<<~'SQL');
    CREATE VIEW shapes (shape, dx, dy, dz) AS VALUES
        ('cube', 0.05, 0.05, 0.05), ('section', 0.25, 0.25, 0.002),
        ('x slab', 0.0005, 2, 2), ('y slab', 2, 0.0005, 2), ('z slab', 2, 2, 0.0005),
        ('x rod', 2, 0.01, 0.01), ('y rod', 0.01, 2, 0.01), ('z rod', 0.01, 0.01, 2)
    SQL

sub load {
    my ($file) = @_;
    my @reader = ($file =~ /\.xz$/ ? qw(xz --decompress --stdout) : 'cat', $file);
    open my $input, '-|', @reader or die "@reader: $!";
    my $rows = do { local $/; <$input> };
    close $input or die "@reader failed";
    $rows =~ s/\A[^\n]*[a-df-z][^\n]*\n//i;    # a header
    $rows =~ s/\s*\z/\n/;
    $node->sql(<<~'SQL' . $rows . "\\.\n");
        DROP TABLE IF EXISTS cloud;
        CREATE UNLOGGED TABLE cloud (id serial, p point3d);
        COPY cloud (p) FROM STDIN;
        SQL
    return;
}

# Each shape around a stored point. Then the box of just the rows found, whose faces are all on
# stored values.
sub shapes_ok {
    my ($name) = @_;
    my $error = $node->error_of(<<~'SQL');
        DO $$
        DECLARE
            extent float8[] := bbox3d_extent(p)::float8[] FROM cloud;
            centers point3d[] := ARRAY(SELECT p FROM cloud ORDER BY random() LIMIT 8);
            box bbox3d;
        BEGIN
            FOR box IN
                SELECT bbox3d_expand(bbox3d(centers[n], centers[n]), dx * (extent[4] - extent[1]) / 2,
                                     dy * (extent[5] - extent[2]) / 2, dz * (extent[6] - extent[3]) / 2)
                FROM (SELECT *, row_number() OVER () AS n FROM shapes) numbered
            LOOP
                CALL check_scans('cloud', box);
                EXECUTE format('SELECT bbox3d_extent(p) FROM (%s) found',
                               scan_query('cloud', 'bitmap', box)) INTO box;
                ASSERT box IS NOT NULL, 'a box around a point is empty';
                CALL check_scans('cloud', box);
            END LOOP;
        END $$;
        SELECT range3d_verify('cloud_idx', true);
        SQL
    return is($error, '', $name);
}

sub insert_shifted {
    my ($remainder) = @_;
    $node->sql(<<~"SQL");
        INSERT INTO cloud (p) SELECT point3d(point3d_x(p) + 1, point3d_y(p), point3d_z(p))
        FROM cloud WHERE id % 20 = $remainder
        SQL
    return;
}

for my $file (@files) {
    my $name = basename($file);
    load($file);
    $node->sql('CREATE INDEX cloud_idx ON cloud USING range3d (p); VACUUM ANALYZE cloud');
    diag "$name: " . $node->sql(<<~'SQL');
        SELECT format('%s rows, %s bytes a row', count(*),
                      round(pg_relation_size('cloud_idx')::numeric / count(*), 1)) FROM cloud
        SQL
    shapes_ok("$name: after the build");

    insert_shifted(1);
    shapes_ok("$name: after inserts");

    $node->sql('DELETE FROM cloud WHERE id % 9 = 0; VACUUM (INDEX_CLEANUP ON) cloud');
    insert_shifted(2);
    shapes_ok("$name: after DELETE, VACUUM and more inserts");
}

done_testing();
