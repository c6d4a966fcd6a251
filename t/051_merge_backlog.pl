# An inserter that cannot finish its merges goes on inserting, and the index recovers by itself.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $buffer_rows = Range3d::Node::BUFFER_ROWS;
my $node = Range3d::Node->launch('main', test_points => 1, conf => 'range3d.max_merge_workers = 0');
my $inserter = $node->session;

sub allow_workers {
    my ($count) = @_;
    $node->sql("ALTER SYSTEM SET range3d.max_merge_workers = $count; SELECT pg_reload_conf()");
    # The postmaster has signalled every backend by the time that a new one has the setting.
    $node->wait_until("SELECT current_setting('range3d.max_merge_workers') = '$count'");
    return;
}

sub info { return $node->sql("SELECT $_[0] FROM range3d_info('points_idx')") }

# Fills buffers, each in a statement that is cancelled once it has written so many pages, as by a
# client's own timeout. Returns how many were.
sub fill_buffers {
    my ($buffers, $pages) = @_;
    my $insert = $node->at_point('page-written', 'cancel', $pages) . "SELECT add_points('points', $buffer_rows)";
    my @errors = grep { $_ ne '' } map { $inserter->error_of($insert) } 1 .. $buffers;
    die $_ for grep { !/57014/ } @errors;
    return scalar @errors;
}

sub recovers {
    my ($name, $pages) = @_;
    allow_workers(2);

    # The inserter may first try the merge again itself. After that failure, its next buffer calls a worker.
    $node->repeat_until(sub { info('count(*)') < 10 }, sub { fill_buffers(1, $pages); $node->wait_for_merge_workers });
    cmp_ok(info('count(*)'), '<', 10, "$name: once it may, a worker clears the backlog");
    $node->wait_for_merge_workers;
    $node->index_ok('points', "$name: the index is right");
    allow_workers(0);
    return;
}

# Enough pages for a merge of five buffers, and too few for one of five such runs.
for my $background_merge (qw(on off)) {
    my $name = "background_merge $background_merge";
    $inserter->sql("SET range3d.background_merge = $background_merge");
    $node->create_points('points', 0);
    cmp_ok(fill_buffers(70, 120), '<', 20, "$name: most inserts succeed");
    cmp_ok(info('max(entries)'), '<', 50_000, "$name: no large merge has");
    cmp_ok(info("count(*) FILTER (WHERE kind = 'buffer')"), '<=', 3, "$name: buffers are flushed");
    recovers($name, 120);
}

# Not even a flush gets through, so the metapage fills.
$inserter->sql('RESET ALL');
$node->create_points('points', 0);
fill_buffers(210, 0);
cmp_ok(info('count(*)'), '>=', 202, 'the metapage is full');
cmp_ok(info('max(entries)'), '>', $buffer_rows, 'the least merge then outlasts a cancel');
$inserter->sql('RESET ALL');
recovers('a full metapage', 0);

# These leave a dozen runs of one size, which the inserter would merge itself beside a busy worker.
$node->create_points('points', 0);
$node->hold('worker-connected');
$node->sql("ALTER DATABASE postgres SET range3d.test_point = 'worker-connected'");
allow_workers(2);
$inserter->sql("RESET ALL; SELECT add_points('points', 25 * $buffer_rows)");
$node->wait_until(
    "SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_type = 'range3d merge' AND wait_event = 'PgSleep'");
$inserter->sql("SELECT add_points('points', 45 * $buffer_rows)");
cmp_ok(info('max(entries)'), '<', 50_000, 'an inserter leaves the runs to a worker that is slow to start');
$node->release('worker-connected');
$node->wait_until("SELECT max(entries) > 200000 FROM range3d_info('points_idx')");
$node->wait_for_merge_workers;
allow_workers(0);

# The timeout allows for 30,000 entries. A busy machine can only make more statements time out.
$inserter->sql('RESET ALL');
$node->create_points('points', 0);
$inserter->error_of("SET statement_timeout = 60; SELECT add_points('points', 1020)") for 1 .. 100;
cmp_ok(info('max(entries)'), '<=', 30_000, 'no merge is begun that statement_timeout would end');

$inserter->quit;
done_testing();
