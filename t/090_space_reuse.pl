# Pages are reused once no scan holds their run, and never have two owners.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Load;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
my $compact = "SELECT range3d_compact('points_idx');";
my $size = "SELECT pg_relation_size('points_idx')";

sub orphaned_extents { return Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents }

for my $merger ('another session', 'its own session') {
    $node->create_points_with_dead_rows('points');
    my $reader = $node->session;
    $reader->sql('BEGIN');
    my @kinds = qw(plain index-only distance);
    $reader->open_scan('points', $_, 1) for 'sequential', @kinds;
    my $expected = $reader->finish_scan('sequential');

    ($merger eq 'its own session' ? $reader : $node)
      ->sql("SELECT add_points('points', 5000); $compact" x 3);
    cmp_ok(orphaned_extents(), '>', 0, "cursors keep the runs merged by $merger");
    is($reader->finish_scan($_), $expected, "the $_ cursor returns its rows") for @kinds;

    $node->sql('VACUUM points');
    is(orphaned_extents(), 0, 'closing them frees the runs, while their transaction goes on');
    $reader->sql('COMMIT');
    $reader->quit;
}

# The checkpoint puts a map on disk that calls free what is in use at the crash.
Range3d::Load->create_table($node);
$node->sql("$compact CHECKPOINT");
my $size_before = $node->sql($size);
$node->sql("SELECT add_points('points', 20000)");
is($node->sql($size), $size_before, 'new runs take the freed pages');
$node->crash;

my $load = Range3d::Load->start($node, without => [qw(compact vacuum)]);
$load->wait_for_inserts(20_000);
is($load->stop, '', 'concurrent inserts after the crash meet no error');
$node->index_ok('points', 'every page has one owner');

done_testing();
