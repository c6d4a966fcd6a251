# Large merges go to a background worker, or stay with the inserter where none can do them.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $buffer_rows = Range3d::Node::BUFFER_ROWS;
my $node = Range3d::Node->launch('main', test_points => 1);
$node->sql("ALTER DATABASE postgres SET range3d.test_point = 'merge-written'");
my $inserter = $node->session;
$inserter->sql("SET range3d.test_point = ''");

# These make one large merge due.
sub fill { return "SELECT add_points('$_[0]', 100000)" }

sub largest_run {
    return $inserter->sql("SELECT coalesce(max(entries), 0) FROM range3d_info('$_[0]_idx')");
}

$node->hold('merge-written');
$node->create_points('points', 0);
$inserter->sql(fill('points'));
my $worker =
  "FROM pg_stat_activity WHERE backend_type = 'range3d merge' AND wait_event = 'PgSleep'";
$node->wait_until("SELECT count(*) > 0 $worker");
cmp_ok(largest_run('points'), '<', 40_000, 'the inserter has left the large merge to a worker');
ok( $node->poll_query_until(
        'postgres',
        "SELECT DISTINCT query, backend_xid, backend_xmin $worker",
        'merging index points_idx||'),
    'the worker names its index and holds back no VACUUM');

$node->release('merge-written');
ok($node->poll_query_until('postgres', "SELECT max(entries) > 50000 FROM range3d_info('points_idx')"),
    'the worker merges');
$node->wait_for_merge_workers;
$node->index_ok('points', 'the index is right');

# A worker that did start would never finish.
$node->hold('merge-written');
my $create = '(id bigserial, p point3d); CREATE INDEX own_idx ON own USING range3d (p)';
for my $case (
    [ 'a temporary index', "CREATE TEMPORARY TABLE own $create; BEGIN" ],
    [ 'an uncommitted index', "BEGIN; CREATE TABLE own $create" ],
    [ 'a truncated index', "CREATE TABLE own $create; BEGIN; TRUNCATE own" ],
    [   'background_merge = off',
        "CREATE TABLE own $create; BEGIN; SET LOCAL range3d.background_merge = off" ])
{
    my ($name, $setup) = @$case;
    $inserter->sql("$setup; " . fill('own'));
    cmp_ok(largest_run('own'), '>', 50_000, "the inserter merges for $name");
    $inserter->sql("SELECT range3d_verify('own_idx', true); COMMIT; DROP TABLE own");
}
$node->release('merge-written');

$node->sql("ALTER DATABASE postgres SET range3d.test_action = 'error'");
$node->create_points('points', 0);
my $most_runs = 0;
for (my $buffers = 0; $buffers < 200 && largest_run('points') < 50_000; $buffers++) {
    $inserter->sql("SELECT add_points('points', $buffer_rows)");
    my $runs = $inserter->sql("SELECT count(*) FROM range3d_info('points_idx')");
    $most_runs = $runs if $runs > $most_runs;
    $node->wait_for_merge_workers;
}
$node->wait_for_log(qr/error at test point/);
cmp_ok(largest_run('points'), '>', 50_000, 'when every worker fails, the inserter steps in');
cmp_ok($most_runs, '<=', 30, 'so runs do not pile up');
$inserter->quit;
$node->index_ok('points', 'and the index is right');

$node->sql('ALTER DATABASE postgres RESET ALL; ALTER SYSTEM SET max_worker_processes = 0');
$node->restart;
$node->create_points('points', 0);
$inserter = $node->session;
$inserter->sql(fill('points'));
cmp_ok(largest_run('points'), '>', 50_000, 'with no free slot, the inserter merges');
$inserter->quit;

done_testing();
