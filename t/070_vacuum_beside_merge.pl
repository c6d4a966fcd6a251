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

# The merge stands still, so a VACUUM that waited for it would time out.
my $compact = "SELECT range3d_compact('points_idx')";
my $impatient_vacuum = "SET lock_timeout = '1ms'; VACUUM points";

# Deletes more rows, which VACUUM cannot remove until let_go().
sub delete_for_later {
    my $holder = $node->session;
    $holder->sql('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT');
    $node->sql('DELETE FROM points WHERE id % 10 = 1');
    return $holder;
}

sub let_go {
    my ($holder) = @_;
    $holder->sql('COMMIT');
    $holder->quit;
    return;
}

for my $point (qw(merge-inputs-read page-written merge-written)) {
    $node->create_points_with_dead_rows('points');
    my $holder = delete_for_later();
    my $merge = $node->pause_at($point, $compact);
    is($node->error_of($impatient_vacuum), '', "VACUUM passes a merge at $point");

    # These take the places of the dead rows, and must not be marked with them.
    $node->reuse_heap_slots('points');
    let_go($holder);
    is($node->error_of($impatient_vacuum), '', 'and so does a second');
    $node->release($point);
    $merge->result;
    $merge->quit;
    vacuum_was_complete("two VACUUMs within a merge at $point");
}

for my $case ([ 'sweep-begun', 0 ], [ 'page-swept', 30 ], [ 'run-swept', 2 ]) {
    my ($point, $skip) = @$case;
    $node->create_points_with_dead_rows('points');
    my $merge = $node->pause_at('merge-written', $compact);
    my $vacuum = $node->pause_at($point, 'VACUUM points', $skip);
    $node->release('merge-written');
    $merge->result;

    # Would take the pages of the merge's inputs, if the sweep did not hold them.
    $node->sql("SELECT add_points('points', 9000)");
    $node->release($point);
    $vacuum->result;
    $_->quit for $merge, $vacuum;
    vacuum_was_complete("a merge ends while VACUUM is at $point of its inputs");
}

{
    $node->create_points_with_dead_rows('points');
    my $holder = delete_for_later();
    $node->hold('marks-copied');
    my $merge = $node->pause_at('merge-written marks-copied', $compact);
    $node->sql('VACUUM points');
    let_go($holder);
    $node->release('merge-written');
    $node->wait_until(<<~'SQL');
        SELECT count(*) = 1 FROM pg_locks WHERE locktype = 'tuple' AND mode = 'ShareLock'
        SQL
    my $vacuum = $node->session;
    $vacuum->begin('VACUUM points');
    $vacuum->wait_for_event('tuple');
    $node->release('marks-copied');
    $_->result, $_->quit for $merge, $vacuum;
    vacuum_was_complete('a second VACUUM ends while a merge copies the marks of the first');
}

$node->create_points_with_dead_rows('points');
my $vacuum = $node->pause_at('other-layers-swept', 'VACUUM points', 1);
my $merge = $node->session;
$merge->begin($compact);
$merge->wait_for_event('tuple');
$node->release('other-layers-swept');
$_->result, $_->quit for $merge, $vacuum;
vacuum_was_complete('a merge wants a half-swept run');

done_testing();
