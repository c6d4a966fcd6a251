# Parallel builds, and merges in the workers of a parallel VACUUM, which cannot take an XID.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, conf => <<~'CONF');
    max_parallel_maintenance_workers = 2
    min_parallel_index_scan_size = 0
    CONF
my $paused_workers =
  "FROM pg_stat_activity WHERE backend_type = 'parallel worker' AND wait_event = 'PgSleep'";

$node->create_points('points', 70_000, wide => 1);
$node->sql('ALTER TABLE points SET (parallel_workers = 2)');

for my $case (
    [ 2, 'max_parallel_workers = 2' ],
    [ 1, 'max_parallel_workers = 1' ],
    [ 0, 'max_parallel_workers = 0' ],
    [ 2, "maintenance_work_mem = '1MB'" ])
{
    my ($workers, $setting) = @$case;
    like(
        $node->error_of("SET $setting; SET client_min_messages = debug1; REINDEX INDEX points_idx"),
        qr/building range3d index with $workers parallel workers/,
        "$setting: $workers workers build");
    $node->index_ok('points', "$setting: the index is right");
}

my $build = $node->pause_at('page-written', 'REINDEX INDEX points_idx');
$node->wait_until("SELECT count(*) > 0 $paused_workers");
$node->sql("SELECT pg_terminate_backend(min(pid)) $paused_workers");
like(($build->outcome)[1], qr/57P01.*parallel worker/s, 'the build fails if a worker does');
$node->release('page-written');
$build->quit;
$node->index_ok('points', 'and leaves the old index');

$node->create_points('points', 20_000);
$node->sql(<<~'SQL');
    CREATE INDEX flat ON points USING range3d (p) WITH (depth = 0);
    CREATE INDEX plain ON points USING range3d (id, point3d_x(p));
    DELETE FROM points WHERE id % 2 = 0;
    SQL
my $vacuum = $node->pause_at('merge-written', 'VACUUM (PARALLEL 2) points');
$node->wait_until("SELECT count(*) = 2 $paused_workers");
$node->release('merge-written');
$vacuum->result;
$vacuum->quit;
for my $index (qw(points_idx flat plain)) {
    is($node->sql("SELECT entries, dead_entries FROM range3d_info('$index')"),
        '10000|0', "parallel VACUUM has rewritten $index");
    is($node->error_of("SELECT range3d_verify('$index', true)"), '', "$index is sound");
}
$node->sql('DROP INDEX flat, plain');
$node->reuse_heap_slots('points');
$node->index_ok('points', 'scans are right after parallel VACUUM');

done_testing();
