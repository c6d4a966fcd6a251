# Real polygons: each *.tsv.xz in RANGE3D_TEST_DATA, with a name and hex EWKB in degrees on each line.
use strict;
use warnings FATAL => 'all';

use File::Basename qw(basename);
use Range3d::Database qw(launch_with);
use Test::More;

my $folder = $ENV{RANGE3D_TEST_DATA} or plan skip_all => 'RANGE3D_TEST_DATA is not set';
my @files = glob "'$folder'/*.tsv.xz" or plan skip_all => "$folder holds no polygons";
my $node = launch_with('postgis');

for my $file (@files) {
    note basename($file);
    open my $input, '-|', qw(xz --decompress --stdout), $file or die "xz: $!";
    my $rows = do { local $/; <$input> };
    close $input or die "xz failed on $file";
    $node->sql(<<~'SQL' . $rows . "\\.\n" . <<~'SQL');
        DROP TABLE IF EXISTS polygons, queries, points;
        CREATE TABLE polygons (name text, g geometry, id serial);
        COPY polygons (name, g) FROM STDIN;
        SQL
        SELECT setseed(0);
        CREATE TABLE queries AS SELECT id, g FROM polygons ORDER BY ST_NPoints(g) DESC, id LIMIT 25;
        -- On their vertices, on their edges as nearly as doubles allow, and beside those.
        CREATE TABLE points AS
            SELECT row_number() OVER () AS id, place::geometry(Point, 4326) AS g
            FROM (SELECT edge.geom FROM queries, ST_DumpSegments(g) edge ORDER BY random() LIMIT 500) edges,
                 unnest(ARRAY[ST_StartPoint(geom), ST_LineInterpolatePoint(geom, 0.3),
                              ST_Translate(ST_EndPoint(geom), random() / 10 - 0.05, 0.01)]) place;
        CALL index_in_halves('points', 'g');
        SQL
    $node->compares_ok('compare_join', 'points', $_)
      for 'ST_Intersects(t.g, q.g)', 'ST_Contains(q.g, t.g)', 't.id % 5 = 0 AND ST_DWithin(t.g, q.g, 0.01)';
}

done_testing();
