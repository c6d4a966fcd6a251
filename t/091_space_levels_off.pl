# The file's size levels off, at a small multiple of a fresh build's.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
my $session = $node->session;

sub size_is_within {
    my ($factor, $name) = @_;
    my $ratio = $session->sql(<<~'SQL');
        CREATE INDEX fresh ON points USING range3d (p);
        SELECT round(pg_relation_size('points_idx')::numeric / pg_relation_size('fresh'), 2);
        DROP INDEX fresh
        SQL
    cmp_ok($ratio, '<=', $factor, "$name: $ratio times a fresh build");
    return;
}

# The worst moments are just after a merge of everything: at 23 and 104 buffers.
$node->create_points('points', 0);
$session->sql('SET range3d.background_merge = off; BEGIN');
my $loaded = 0;
for my $rows (50_000, 94_000, 98_000, 150_000, 427_000) {
    $session->sql("SELECT add_points('points', $rows - $loaded)");
    $loaded = $rows;
    size_is_within(2.5, "$rows rows loaded in one transaction");
}
$session->sql('COMMIT; RESET range3d.background_merge');
is($node->error_of("SELECT range3d_verify('points_idx', true)"), '', 'the loaded index is sound');

my $round = 'UPDATE points SET p = random_point(); VACUUM points;';

# A fresh build of the first has three layers, which its dead rows must not turn into seven.
for my $rows (40_000, 70_000) {
    $node->create_points('points', $rows, kind => 'UNLOGGED');
    $session->sql($round) for 1 .. 30;
    size_is_within(4, "thirty rounds of update-all and VACUUM on $rows rows");
    $node->index_ok('points', 'the index is right');
}

# The snapshot keeps every row version, which a fresh build indexes too. It must keep no more.
$node->create_points('points', 5000, kind => 'UNLOGGED');
my $holder = $node->session;
my $digest = "SELECT scan_digest('points', 'plain', everywhere())";
my $before = $node->sql($digest);
$holder->sql('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT');
$session->sql($round) for 1 .. 30;
size_is_within(4, 'the same with an old snapshot held');
is($holder->sql($digest), $before, 'the snapshot sees its rows');
$holder->quit;

my $size = "SELECT pg_relation_size('points_idx')";
$node->wait_for_merge_workers;
my $size_before = $node->sql($size);
$session->sql($round) for 1 .. 10;
cmp_ok($node->sql($size), '<', $size_before / 2, 'once it is released, its space is given back');
$session->quit;
$node->index_ok('points', 'the index is right');

done_testing();
