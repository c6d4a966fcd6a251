# A crash between any two kinds of WAL record loses no committed row, and its pages come back.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, allows_streaming => 1);

my %work = (
    flush => "SELECT add_points('points', 5000)",
    merge => "SELECT range3d_compact('points_idx')",
    vacuum => 'VACUUM points',
    reindex => 'REINDEX INDEX points_idx',
    scan => "CALL check_scans('points', everywhere())");

my $cases = 0;

# The work, the point, the visits to skip, and whether extents must be left without a listed run.
for my $case (
    [ 'flush', 'extent-claimed', 0, 1 ],
    [ 'flush', 'buffer-opened', 0, 0 ],
    [ 'flush', 'page-written', 5, 1 ],
    [ 'flush', 'merge-listed', 0, 1 ],
    [ 'merge', 'merge-inputs-read', 0, 0 ],
    [ 'merge', 'run-begun', 0, 0 ],
    [ 'merge', 'extent-claimed', 3, 1 ],
    [ 'merge', 'page-written', 70, 1 ],
    [ 'merge', 'merge-written', 0, 1 ],
    [ 'merge', 'merge-listed', 0, 1 ],
    [ 'merge', 'extents-freed', 1, 1 ],
    [ 'vacuum', 'sweep-begun', 0, 0 ],
    [ 'vacuum', 'page-swept', 1, 0 ],
    [ 'vacuum', 'page-swept', 20, 0 ],
    [ 'vacuum', 'page-swept', 90, 0 ],
    [ 'vacuum', 'other-layers-swept', 1, 0 ],
    [ 'vacuum', 'run-swept', 1, 0 ],
    [ 'vacuum', 'sweep-finished', 0, 0 ],
    [ 'reindex', 'page-written', 50, 0 ],
    [ 'scan', 'matches-read', 0, 0 ],
    [ 'scan', 'visibility-checked', 0, 0 ])
{
    my ($work, $point, $skip, $leaves_orphans) = @$case;
    my $name = "$work at $point";
    $node->create_points_with_dead_rows('points', wide => $cases++ % 3 == 2);
    ok($node->crash_at($point, $work{$work}, $skip), "$name: the backend crashes");
    $node->index_ok('points', "$name: the index is right after recovery");
    is($node->sql('SELECT count(*) FROM points'), 27_000, "$name: the committed rows are there");
    cmp_ok(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents,
        '>', 0, "$name: extents are orphaned")
      if $leaves_orphans;

    $node->sql('VACUUM points');
    is(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents,
        0, "$name: none is after VACUUM");
    $node->reuse_heap_slots('points');
    $node->sql($work{flush});
    $node->index_ok('points', "$name: the index is right after more writes");
}

done_testing();
