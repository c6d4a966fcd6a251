# An index-only scan must not return a row that VACUUM removes, and whose page it marks all-visible,
# after the scan has read the entry. specs/vacuum_beside_cursors.spec does the same with cursors.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1);

for my $case (
    [ 'index-only', 'matches-read' ],
    [ 'index-only', 'visibility-checked' ],
    [ 'distance', 'visibility-checked' ])
{
    my ($kind, $point) = @$case;
    for my $merge ('', "SELECT range3d_compact('points_idx');") {
        my $name = "$kind scan at $point" . ($merge ? ', with a merge' : '');
        $node->create_points_with_dead_rows('points');
        my $expected = $node->sql("SELECT scan_digest('points', 'sequential', everywhere())");
        my $scan = $node->pause_at($point, "SELECT scan_digest('points', '$kind', everywhere())");

        $node->sql("$merge VACUUM points");
        is($node->sql("SELECT relallvisible = relpages FROM pg_class WHERE relname = 'points'"),
            't', "$name: VACUUM neither waits nor leaves a dead row");
        $node->release($point);
        is($scan->result, $expected, "$name: it returns the live rows");
        $scan->quit;
    }
}

done_testing();
