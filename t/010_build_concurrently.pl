# CREATE INDEX and REINDEX CONCURRENTLY index each row once. A plain scan would show a duplicate.
use strict;
use warnings FATAL => 'all';

use Range3d::Load;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
my $create = 'CREATE INDEX CONCURRENTLY points_idx ON points USING range3d (p)';

Range3d::Load->create_table($node);
for
  my $build ("DROP INDEX CONCURRENTLY points_idx; $create", 'REINDEX INDEX CONCURRENTLY points_idx')
{
    for my $workers (0, 1) {
        $node->sql("ALTER TABLE points SET (parallel_workers = $workers)");
        my $load = Range3d::Load->start($node, without => [qw(compact verify scan)]);
        $node->sql($build);
        $load->wait_for_inserts(2000);
        is($load->stop, '', "the writers meet no error in: $build");
        $node->index_ok('points', "the index is right, built with $workers workers");
    }
}

SKIP: {
    skip 'needs a build with -DRANGE3D_TEST_POINTS', 6 unless $node->has_test_points;

    # The last two are in the pass that lists the index's rows, from under which they are merged.
    for my $point (qw(page-written sweep-begun run-swept)) {
        $node->create_points('points', 4000);
        $node->sql('DROP INDEX points_idx');
        my $build = $node->pause_at($point, $create);
        $node->sql(<<~'SQL');
            UPDATE points SET p = random_point() WHERE id % 3 = 0;
            SELECT add_points('points', 17000);
            SQL
        $node->release($point);
        $build->result;
        $build->quit;
        $node->index_ok('points', "writes while the build is at $point");
    }

    $node->sql('DROP INDEX points_idx');
    like(
        $node->error_of($node->at_point('run-swept', 'error') . $create),
        qr/error at test point/,
        'a build fails after its index has become ready');
    is( $node->error_of(
            "SELECT add_points('points', 5000); DELETE FROM points WHERE id < 99; VACUUM"),
        '',
        'the invalid index takes writes');
    $node->sql('REINDEX INDEX CONCURRENTLY points_idx');
    $node->index_ok('points', 'and can be rebuilt');
}

done_testing();
