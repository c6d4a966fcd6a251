# A VACUUM that needs several passes over the index, after one that was interrupted. Each pass
# knows only some of the dead rows, so none may take the run for mended.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1);

for my $case ([ 'other-layers-swept', 0 ], [ 'page-swept', 50 ]) {
    my ($point, $skip) = @$case;
    # Too few rows die for the run to be rewritten, and too many for 1 MB before PostgreSQL 17.
    $node->create_points('points', 800_000, with => 'depth = 1');
    $node->sql('DELETE FROM points WHERE id <= 190000');
    like($node->error_of($node->at_point($point, 'error', $skip) . 'VACUUM points'),
        qr/error at test point/, "VACUUM fails at $point");

    my $report = $node->error_of("SET maintenance_work_mem = '1MB'; VACUUM (VERBOSE) points");
    like($report, qr/index scans: 2/, 'the next takes two passes') if $node->pg_version < 17;
    is($node->sql("SELECT dead_entries FROM range3d_info('points_idx')"),
        190_000, 'the run has its dead entries still');

    $node->sql('INSERT INTO points (p) SELECT point3d(-1, -1, -1) FROM generate_series(1, 190000)');
    is( $node->error_of(<<~'SQL'), '', 'no layer leads to the reused rows');
        CALL check_scans('points', '(500,0,0),(510,1000,1000)');
        CALL check_scans('points', '(0,500,0),(1000,510,1000)');
        CALL check_scans('points', '(0,0,500),(1000,1000,510)');
        SELECT range3d_verify('points_idx', true);
        SQL
}

done_testing();
