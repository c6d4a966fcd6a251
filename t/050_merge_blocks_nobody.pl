# While a merge of the whole index stands still, inserts and scans go on and runs do not pile up.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $buffer_rows = Range3d::Node::BUFFER_ROWS;
my $node =
  Range3d::Node->launch('main', test_points => 1, conf => 'range3d.background_merge = off');

for my $point (qw(merge-inputs-read page-written merge-written merge-listed)) {
    $node->create_points_with_dead_rows('points');
    my $reader = $node->session;
    $reader->sql('BEGIN');
    $reader->open_scan('points', $_, 1) for qw(sequential plain);
    my $merge = $node->pause_at($point, "SELECT range3d_compact('points_idx')");

    # Ten buffers, of which at most four may stay runs of their own.
    $node->sql("SELECT add_points('points', 41000)");
    cmp_ok($node->sql("SELECT count(*) FROM range3d_info('points_idx') WHERE entries = $buffer_rows"),
        '<=', 4, "$point: inserters merge the new runs");
    $node->index_ok('points', "$point: scans are right meanwhile");

    $node->release($point);
    $merge->result;
    is( $reader->finish_scan('plain'),
        $reader->finish_scan('sequential'),
        "$point: the merge ends beside an open cursor");
    $_->quit for $merge, $reader;
    is($node->error_of("SELECT range3d_verify('points_idx', true)"), '', "$point: no row is lost");
}

done_testing();
