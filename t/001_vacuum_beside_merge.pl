# No order of a VACUUM and a merge leaves an entry for a removed row.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node =
  Range3d::Node->launch('main', test_points => 1, conf => 'range3d.background_merge = off');

sub vacuum_was_complete {
    my ($name) = @_;
    is($node->sql(<<~'SQL'), 0, "$name: the index has a live entry for each row, and no other");
        SELECT sum(entries - dead_entries) - (SELECT count(*) FROM points)
        FROM range3d_info('points_idx')
        SQL
    $node->reuse_heap_slots('points');
    $node->index_ok('points', "$name: reused heap slots give no wrong row");
    return;
}

# VACUUM takes the buffer, the small run and the large run in turn.
for my $case (
    [ 'before any sweep', 'sweep-begun', 0 ],
    [ 'of a swept buffer and unswept runs', 'run-swept', 0 ],
    [ 'of a swept and an unswept run', 'run-swept', 1 ],
    [ 'after all sweeps', 'sweep-finished', 0 ])
{
    my ($name, $point, $skip) = @$case;
    $node->create_points_with_dead_rows('points');
    my $vacuum = $node->pause_at($point, 'VACUUM points', $skip);
    $node->sql("SELECT range3d_compact('points_idx')");
    $node->release($point);
    $vacuum->result;
    $vacuum->quit;
    vacuum_was_complete("merge $name");
}

for my $case ([ 'the buffer being swept fills', 'page-swept', 0 ],
    [ 'inserts merge around a half-swept run', 'other-layers-swept', 1 ])
{
    my ($name, $point, $skip) = @$case;
    $node->create_points_with_dead_rows('points');
    my $vacuum = $node->pause_at($point, 'VACUUM points', $skip);
    $node->sql("SELECT add_points('points', 20000)");
    $node->index_ok('points', "$name: the index is right meanwhile");
    $node->release($point);
    $vacuum->result;
    $vacuum->quit;
    vacuum_was_complete($name);
}

for my $point (qw(merge-inputs-read merge-written)) {
    $node->create_points_with_dead_rows('points');
    my $merge = $node->pause_at($point, "SELECT range3d_compact('points_idx')");
    my $vacuum = $node->session;
    $vacuum->begin('VACUUM points');
    $vacuum->wait_for_event('tuple');
    $node->release($point);
    $_->result, $_->quit for $merge, $vacuum;
    vacuum_was_complete("VACUUM begins at $point");
}

$node->create_points_with_dead_rows('points');
my $vacuum = $node->pause_at('other-layers-swept', 'VACUUM points', 1);
my $merge = $node->session;
$merge->begin("SELECT range3d_compact('points_idx')");
$merge->wait_for_event('tuple');
$node->release('other-layers-swept');
$_->result, $_->quit for $merge, $vacuum;
vacuum_was_complete('a merge wants a half-swept run');

done_testing();
