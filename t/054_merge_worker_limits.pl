# Merge workers keep to their limit and to one for each index, and back off after a failure.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;
use Time::HiRes qw(time usleep);

my $buffer_rows = Range3d::Node::BUFFER_ROWS;
my $node = Range3d::Node->launch('main', test_points => 1);
$node->sql("ALTER DATABASE postgres SET range3d.test_point = 'merge-written'");
my $inserter = $node->session;
$inserter->sql("SET range3d.test_point = ''");

my @tables = map { "points_$_" } 1 .. 7;
my $workers = "FROM pg_stat_activity WHERE backend_type = 'range3d merge'";
$node->hold('merge-written');
$node->create_points($_, 0) for @tables;

# Enough for two large merges in the first index, and one in each other.
$inserter->sql("SELECT add_points('$_', 100000)") for $tables[0], @tables;
$node->wait_until("SELECT count(*) FILTER (WHERE wait_event = 'PgSleep') >= 2 $workers");
is($node->sql("SELECT count(*), count(DISTINCT query) $workers"), '2|2', 'two workers run, on two indexes');

my $parallel = $node->pg_version < 16 ? 'force_parallel_mode' : 'debug_parallel_query';
like($node->sql("SET $parallel = on; EXPLAIN ANALYZE SELECT count(*) FROM $tables[0]"),
    qr/Workers Launched: [1-9]/, 'a parallel query finds a slot');

$node->release('merge-written');
for my $table (@tables) {
    ok($node->poll_query_until('postgres', "SELECT max(entries) > 50000 FROM range3d_info('${table}_idx')"),
        "$table gets its turn, with no further insert");
}
$node->wait_for_merge_workers;

# Each of these buffers asks for a worker, and each failure doubles the pause, from a second.
$node->sql("ALTER DATABASE postgres SET range3d.test_action = 'error'");
$node->create_points('failing', 0);
$inserter->sql("SELECT add_points('failing', 100000)");
$node->wait_for_log(qr/error at test point/);
my $started = time;
for (1 .. 20) {
    $node->wait_for_merge_workers;
    $inserter->sql("SELECT add_points('failing', $buffer_rows)");
}
my $failures = () = slurp_file($node->logfile) =~ /error at test point/g;
cmp_ok($failures, '<=', 3 + log(1 + time - $started) / log 2, 'a worker that fails is not started at once');

# Only a worker reaches the test point.
$node->wait_for_merge_workers;
my $log_offset = -s $node->logfile;
ok( $node->repeat_until(
        sub { slurp_file($node->logfile, $log_offset) =~ /error at test point/ },
        sub { $inserter->sql("SELECT add_points('failing', $buffer_rows)"); usleep(500_000) }),
    'but later it is');
$node->sql('ALTER DATABASE postgres RESET ALL');
$node->index_ok('failing', 'the index is right');
$inserter->quit;

done_testing();
