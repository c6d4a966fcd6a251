# VACUUM gives free space back, and neither a crash nor a standby minds.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $primary = Range3d::Node->launch('primary', allows_streaming => 1, conf => 'range3d.background_merge = off');
my $standby = $primary->launch_standby('standby', "hot_standby_feedback = off\nmax_standby_streaming_delay = 0");
my $size = "SELECT pg_relation_size('points_idx')";

# The rows that stay are spread over the table, which therefore keeps its own size.
sub thin_out {
    $primary->create_points('points', 80_000);
    $primary->sql("SELECT add_points('points', 100); DELETE FROM points WHERE id % 20 <> 0");
    return $primary->sql($size);
}

sub grows_again {
    my ($name) = @_;
    $primary->sql("SELECT add_points('points', 20000)");
    $primary->index_ok('points', "$name: the index grows again");
    $primary->replay_on($standby);
    $standby->index_ok('points', "$name: on the standby too");
    return;
}

my $before = thin_out();
my $writer = $primary->session;
$writer->sql("SELECT add_points('points', 1)");
$primary->sql('VACUUM (INDEX_CLEANUP OFF) points');
$primary->replay_on($standby);
my $reader = $standby->session;
$reader->sql('BEGIN');
$reader->open_scan('points', 'plain', 1);
$primary->sql('VACUUM points');
cmp_ok($primary->sql($size), '<', $before / 8, 'VACUUM shrinks the file');
$primary->replay_on($standby);
is($standby->sql($size), $primary->sql($size), 'and the standby follows');
$standby->wait_for_log(qr/conflict with recovery/);
is($writer->error_of("SELECT add_points('points', 20000)"), '', 'a session that knew the old size writes past the new');
$writer->quit;
grows_again('after VACUUM');

$before = thin_out();
my $user = $primary->session;
$user->sql('BEGIN; EXPLAIN SELECT FROM points WHERE p <@ everywhere()');
$primary->sql('VACUUM points');
cmp_ok($primary->sql($size), '>=', $before, 'VACUUM does not wait for a transaction that uses the index');
$user->quit;
$primary->sql('ALTER TABLE points SET (vacuum_truncate = off); VACUUM points');
cmp_ok($primary->sql($size), '>=', $before, "it follows the table's vacuum_truncate");
$primary->sql('ALTER TABLE points RESET (vacuum_truncate); VACUUM points');
cmp_ok($primary->sql($size), '<', $before / 8, 'a later VACUUM shrinks it');

for my $point ($primary->has_test_points ? qw(maps-forgotten file-truncated) : ()) {
    $before = thin_out();
    ok($primary->crash_at($point, 'VACUUM points'), "VACUUM crashes at $point");
    $primary->index_ok('points', "$point: the index is right after recovery");
    $primary->sql('VACUUM points');
    cmp_ok($primary->sql($size), '<', $before / 8, "$point: the file ends up small");
    grows_again($point);
}

# More than one map page, which holds 130 MB of extents.
$primary->create_points('points', 600_000, kind => 'UNLOGGED', with => 'depth = 3, exact_layers');
cmp_ok($primary->sql($size), '>', 140e6, 'an index has a second map page');

# A plain VACUUM would leave the rows of a page that the background writer has pinned just then.
$primary->sql('DELETE FROM points; VACUUM (FREEZE) points');
is($primary->sql($size), 2 * 8192, 'emptied, it keeps only its metapage and first map');
$primary->sql("SELECT add_points('points', 10000)");
$primary->index_ok('points', 'and fills again');

# A fifth of the rows between two VACUUMs, all of them, and each three times.
for my $case ([ 5, 1 ], [ 1, 1 ], [ 1, 3 ]) {
    my ($one_in, $times) = @$case;
    $primary->create_points('points', 30_000, kind => 'UNLOGGED');
    my $session = $primary->session;
    my $cuts = 0;
    for my $turn (1 .. 12) {
        $before = $session->sql("UPDATE points SET p = random_point() WHERE (id + $turn) % $one_in = 0;" x $times . $size);
        $cuts++ if $session->sql("VACUUM points; $size") < $before;
    }
    $session->quit;
    is($cuts, 0, "steady updates leave the file uncut: one row in $one_in, $times times");
}

$primary->create_points('points', 0, kind => 'UNLOGGED');
$primary->sql('VACUUM points');
for my $turn (1 .. 3) {
    $before = $primary->sql("SET range3d.background_merge = off; SELECT add_points('points', 60000) \\g /dev/null\n DELETE FROM points; $size");
    cmp_ok($primary->sql("VACUUM points; $size"), '>=', $before, "so does a queue that is drained, turn $turn");
}
cmp_ok($primary->sql("VACUUM points; $size"), '<', $before / 4, 'until it stays idle');

done_testing();
