# An inserter that cannot finish its merges goes on inserting, and the index recovers by itself.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, conf => 'range3d.max_merge_workers = 0');
my $inserter = $node->session;

sub allow_workers {
    my ($count) = @_;
    $node->sql("ALTER SYSTEM SET range3d.max_merge_workers = $count; SELECT pg_reload_conf()");
    1 until $inserter->sql('SHOW range3d.max_merge_workers') == $count;
    return;
}

sub info { return $node->sql("SELECT $_[0] FROM range3d_info('points_idx')") }

# Fills buffers, each in a statement that is cancelled once it has written so many pages, as by a
# client's own timeout. Returns how many were.
sub fill_buffers {
    my ($buffers, $pages) = @_;
    my $insert = $node->at_point('page-written', 'cancel', $pages) . "SELECT add_points('points', 4064)";
    my @errors = grep { $_ ne '' } map { $inserter->error_of($insert) } 1 .. $buffers;
    die $_ for grep { !/57014/ } @errors;
    return scalar @errors;
}

sub recovers {
    my ($name, $pages) = @_;
    allow_workers(2);

    # A worker that is slow to start can find the runs locked by the inserter, and leave. So the
    # inserts go on, and call another.
    my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;
    while (info('count(*)') >= 10 && time < $deadline) {
        fill_buffers(1, $pages);
        $node->wait_for_merge_workers;
    }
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
cmp_ok(info('max(entries)'), '>', 4064, 'the least merge then outlasts a cancel');
$inserter->sql('RESET ALL');
recovers('a full metapage', 0);

# This many milliseconds allow for 30,000 entries. On a busy machine some statements time out.
$inserter->sql('RESET ALL');
$node->create_points('points', 0);
$inserter->error_of("SET statement_timeout = 60; SELECT add_points('points', 1020)") for 1 .. 100;
cmp_ok(info('max(entries)'), '<=', 30_000, 'no merge is begun that statement_timeout would end');

$inserter->quit;
done_testing();
