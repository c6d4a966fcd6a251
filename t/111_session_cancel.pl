# Long work answers a cancel within a few pages, and what it had written comes back.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $node =
  Range3d::Node->launch('main', test_points => 1, conf => 'range3d.background_merge = off');
$node->create_points('points', 70_000);
$node->sql('DELETE FROM points WHERE id % 10 = 0');

my $compact = "SELECT range3d_compact('points_idx')";
my $spill = "SET maintenance_work_mem = '1MB';";
my $session = $node->session;

for my $case (
    [ 'a build', 'page-written', 10, 'REINDEX INDEX points_idx' ],
    [ 'a build that spills', 'page-written', 250, "$spill REINDEX INDEX points_idx" ],
    [ 'a merge', 'page-written', 10, $compact ],
    [ 'a merge that spills', 'page-written', 250, "$spill $compact" ],
    [ "an inserter's merge", 'page-written', 50, "SELECT add_points('points', 17000)" ],
    [ 'VACUUM early in a run', 'page-swept', 30, 'VACUUM points' ],
    [ 'VACUUM late in a run', 'page-swept', 100, 'VACUUM points' ],
    [ 'a bitmap scan', 'matches-read', 10, "SELECT scan_digest('points', 'bitmap', everywhere())" ],
    [ 'a plain scan', 'matches-read', 10, "SELECT scan_digest('points', 'plain', everywhere())" ],
    [   'a distance scan', 'visibility-checked',
        10, "SELECT scan_digest('points', 'distance', everywhere())" ])
{
    my ($name, $point, $skip, $sql) = @$case;
    like(
        $session->error_of('RESET ALL;' . $node->at_point($point, 'cancel', $skip) . $sql),
        qr/57014: canceling statement due to user request/,
        "$name is canceled");
}
$node->index_ok('points', 'the index is right after them all');

my $merge = $node->pause_at('page-written', $compact, 100);
like(
    $node->error_of("SET statement_timeout = '200ms'; $compact"),
    qr/57014: .*statement timeout/,
    'a compaction times out while it waits for a merge');
$node->sql('SELECT pg_cancel_backend(' . $merge->pid . ')');
like(($merge->outcome)[1], qr/57014/, 'the merge is canceled');
$node->release('page-written');

# Both sessions are still connected, so it is the errors that let go of the runs.
cmp_ok(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents,
    '>', 0, 'it has left extents');
$node->sql('VACUUM points');
is(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents, 0, 'VACUUM frees them');
$_->quit for $session, $merge;
$node->reuse_heap_slots('points');
$node->index_ok('points', 'the index is right after VACUUM');

done_testing();
