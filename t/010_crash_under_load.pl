# Immediate stops under a concurrent load. RANGE3D_CRASH_ROUNDS sets how many. In the second
# half, the index has filter and included columns.
use strict;
use warnings FATAL => 'all';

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

my $rounds = $ENV{RANGE3D_CRASH_ROUNDS} // 4;
for my $round (1 .. $rounds) {
    Range3d::Load->create_table($node, wide => $round > 1) if $round == 1 || $round == 1 + int($rounds / 2);

    # Only a long stretch without compaction leaves a merge large enough for the background worker.
    my $load = Range3d::Load->start($node, without => [ $round % 16 < 4 ? () : 'compact' ]);
    $load->wait_for_inserts(1000 + int rand 15_000);
    $node->sql("INSERT INTO points VALUES (1e15 + $round, point3d(-1, -1, $round))");
    $node->stop('immediate');
    is($load->stop, '', "round $round: the clients met no error");

    $node->start;
    $node->index_ok('points', "round $round: the index is right after recovery");
    like($node->sql("SELECT scan_digest('points', 'plain', '(-1,-1,$round),(-1,-1,$round)')"),
        qr/^1 rows/, "round $round: the row committed last is found");
}

$node->sql('VACUUM points');
is(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents, 0, 'no extent stays orphaned');
$node->index_ok('points', 'the index is right after VACUUM');

done_testing();
