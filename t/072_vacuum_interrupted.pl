# A VACUUM that fails leaves dead marks in some layers only. The next must complete them, even
# though it may ask about other rows first.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1);

sub vacuum_fails_at {
    my ($point, $skip, $settings) = @_;
    my $sql = $node->at_point($point, 'error', $skip) . ($settings // '') . 'VACUUM points';
    like($node->error_of($sql), qr/error at test point/, "VACUUM fails at $point, visit $skip");
    return;
}

for my $case ([ 'page-swept', 40 ], [ 'other-layers-swept', 1 ], [ 'page-swept', 100 ]) {
    $node->create_points_with_dead_rows('points');
    vacuum_fails_at(@$case);
    $node->index_ok('points', 'the index is right after the failure');
    $node->sql('VACUUM points');
    $node->reuse_heap_slots('points');
    $node->index_ok('points', 'and after the next VACUUM');
}

# With the least memory, VACUUM needs several passes for this many dead rows.
$node->create_points('points', 250_000, with => 'depth = 1');
$node->sql('DELETE FROM points WHERE id % 10 <> 0');
vacuum_fails_at('other-layers-swept', 0);
vacuum_fails_at('sweep-finished', 0, <<~'SQL');
    SELECT set_config(name, min_val, false) FROM pg_settings WHERE name = 'maintenance_work_mem';
    SQL
$node->index_ok('points', 'a pass over some of the dead rows leaves nothing taken for damage');

done_testing();
