# Immediate stops under a concurrent load. RANGE3D_CRASH_ROUNDS sets how many. They are shared
# among the classes of column, each of which has an index beside that of the points.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(missing_extensions);
use Range3d::IndexFile;
use Range3d::Load;
use Range3d::Node;
use Test::More;

# Frequent checkpoints, and too few buffers for the index, vary what a crash finds on disk.
my $node = Range3d::Node->launch('main', conf => <<~'CONF');
    shared_buffers = 4MB
    min_wal_size = 32MB
    max_wal_size = 48MB
    CONF

my ($x, $y) = ('point3d_x(p)', 'point3d_y(p)');
my $place = "(ST_MakePoint($x / 10, $y / 20)::geography)";

# The extension that each needs, its columns, and a condition.
my @all_classes = (
    [ '', "point($x, $y), id", "point($x, $y) <@ box '(100,100),(300,900)'" ],
    [ '', "($x\::numeric(9, 3)), ($y\::numeric)", "$x\::numeric(9, 3) < 500 AND $y\::numeric > 800" ],
    [ 'cube', 'cube(p::float8[])', "cube(p::float8[]) <@ '(0,400,0),(999,450,999)'" ],
    [ 'postgis', '(p::geometry)', "ST_3DDWithin(p::geometry, 'POINT Z (500 500 500)', 200)" ],
    [ 'postgis', "$place, id", "ST_DWithin($place, 'POINT (50 25)', 500000)" ]);
my @classes;
for my $class (@all_classes) {
  SKIP: {
        skip "$class->[0] is not installed", 1 if $class->[0] && missing_extensions($node, $class->[0]);
        push @classes, $class;
    }
}

sub class_ok {
    my ($condition, $name) = @_;
    local $Test::Builder::Level = $Test::Builder::Level + 1;
    my $query = "SELECT count(*), sum(id) FROM points WHERE $condition";

    # An index-only scan could filter the other index instead.
    my $indexed = $node->sql("SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_indexonlyscan = off;"
          . "EXPLAIN $query; $query;"
          . "DO \$\$ BEGIN PERFORM range3d_verify('class_idx', true); END \$\$");
    my $expected = $node->sql("SET enable_indexscan = off; SET enable_bitmapscan = off; $query");
    return like($indexed, qr/using class_idx.*\n\Q$expected\E\z/s, $name);
}

sub crash_round {
    my ($round, $columns, $condition) = @_;

    # Only a long stretch without compaction leaves a merge large enough for the background worker.
    my $load = Range3d::Load->start($node, without => [ $round % 16 < 4 ? () : 'compact' ]);
    $load->wait_for_inserts(1000 + int rand 15_000);
    $node->sql("INSERT INTO points VALUES (1e15 + $round, point3d(-1, -1, $round))");
    $node->stop('immediate');
    is($load->stop, '', "round $round: the clients met no error");

    $node->start;
    $node->index_ok('points', "round $round: the index is right after recovery");
    class_ok($condition, "round $round: and so is that on $columns");
    like($node->sql("SELECT scan_digest('points', 'plain', '(-1,-1,$round),(-1,-1,$round)')"),
        qr/^1 rows/, "round $round: the row committed last is found");
    return;
}

my $rounds = $ENV{RANGE3D_CRASH_ROUNDS} // @classes + 1;
my $round = 0;
for my $stage (1 .. @classes) {
    my ($extension, $columns, $condition) = @{ $classes[ $stage - 1 ] };
    Range3d::Load->create_table($node, wide => $stage % 2 == 0);
    $node->sql("CREATE EXTENSION IF NOT EXISTS range3d_$extension CASCADE") if $extension;
    $node->sql("CREATE INDEX class_idx ON points USING range3d ($columns)");
    crash_round(++$round, $columns, $condition) while $round < $rounds * $stage / @classes;

    $node->sql('VACUUM points');
    is(Range3d::IndexFile->new($node, $_)->orphaned_extents, 0, "no extent of $_ stays orphaned")
      for qw(points_idx class_idx);
    $node->index_ok('points', 'the index is right after VACUUM');
}

done_testing();
