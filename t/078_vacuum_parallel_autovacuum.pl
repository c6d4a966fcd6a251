# A parallel worker of autovacuum does as autovacuum does: it leaves a large merge to a merge worker,
# and a merge that fails does not keep the table's relfrozenxid from advancing.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, conf => <<~'CONF');
    autovacuum_naptime = 1s
    autovacuum_vacuum_cost_delay = 0
    autovacuum_work_mem = 1MB
    log_line_prefix = '%m %b: '
    vacuum_freeze_min_age = 0
    CONF
plan skip_all => 'parallel autovacuum needs PostgreSQL 19' if $node->pg_version->major < 19;

my $frozen = "SELECT relfrozenxid FROM pg_class WHERE relname = 'points'";
my $counts = "SELECT entries, dead_entries FROM range3d_info('points_idx') UNION SELECT entries, dead_entries FROM range3d_info('twin_idx')";

# Sets autovacuum to rewrite three indexes. Its leader begins with the one that is too small for a
# parallel worker, and is held there, so that the worker gets the other two.
sub start_autovacuum {
    my (%settings) = @_;
    $node->restart_with(autovacuum => 'off', 'range3d.test_point' => '', temp_file_limit => -1);
    $node->create_points('points', 200_000);
    my $frozen_before = $node->sql(<<~"SQL");
        CREATE INDEX twin_idx ON points USING range3d (p);
        CREATE INDEX small_idx ON points USING range3d (p) WHERE id <= 2000;
        ALTER TABLE points SET (autovacuum_parallel_workers = 1);
        DELETE FROM points WHERE id % 2 = 0;
        $frozen
        SQL
    $node->hold('run-begun');
    $node->restart_with(autovacuum => 'on', autovacuum_max_parallel_workers => 1, 'range3d.test_point' => 'run-begun', %settings);
    return $frozen_before;
}

start_autovacuum();
my $merging = "FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND backend_type <> 'autovacuum worker'";
$node->wait_until("SELECT count(*) > 0 $merging");
is($node->sql("SELECT DISTINCT backend_type $merging"), 'range3d merge', 'a large merge goes to a merge worker');
$node->release('run-begun');
$node->wait_until("SELECT bool_and(entries = 100000) FROM ($counts) counts");
$node->sql('DROP INDEX twin_idx');
$node->index_ok('points', 'the index is right');

# The merge would fit maintenance_work_mem, and so spills only if it keeps to autovacuum_work_mem.
my $frozen_before = start_autovacuum('range3d.max_merge_workers' => 0, temp_file_limit => '64kB');
my $failure = qr/parallel worker: (\w+): +temporary file size exceeds/;
$node->wait_for_log($failure);
is((slurp_file($node->logfile) =~ $failure)[0], 'WARNING', 'without one, a merge that fails is only a warning');
$node->release('run-begun');
$node->wait_until("SELECT ($frozen) <> '$frozen_before'");
is($node->sql($counts), '200000|100000', 'and autovacuum finishes');

done_testing();
