# Hints spare scans the rows that are dead to all, and never hide any other row.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch(
    'primary',
    test_points => 1,
    allows_streaming => 1,
    conf => "wal_consistency_checking = 'generic'");
my $box = "'(0,0,0),(300,1000,1000)'::bbox3d";

sub after_scan {
    my ($server, $kind, $statistic) = @_;
    return (split /\n/, $server->sql("BEGIN; SELECT scan_digest('points', '$kind', $box); SELECT $statistic; COMMIT"))[-1];
}

sub entries_read { return after_scan(@_, "pg_stat_get_xact_tuples_returned('points_idx'::regclass)") }

# An index-only scan returns no dead row, but looks each up.
sub table_pages_read { return after_scan($node, @_, "pg_stat_get_xact_blocks_fetched('points'::regclass)") }

# A run and a buffer. Returns how many rows lie in the box. The table's pages keep enough room that
# no scan prunes them, which would conflict with a standby's snapshot.
sub create_points {
    $node->create_points('points', 0);
    $node->sql(<<~'SQL');
        ALTER TABLE points SET (fillfactor = 80);
        SELECT add_points('points', 20000);
        REINDEX TABLE points;
        SELECT add_points('points', 3000);
        ALTER TABLE points RESET (fillfactor);
        VACUUM (ANALYZE, INDEX_CLEANUP OFF) points;
        SQL
    return $node->sql("SELECT count(*) FROM points WHERE p <@ $box");
}

for my $kind (qw(plain index-only distance)) {
    create_points();
    $node->sql("DELETE FROM points WHERE p <@ $box");
    cmp_ok(table_pages_read($kind), '>', 150, "a $kind scan fetches dead rows");
    cmp_ok(table_pages_read($kind), '<', 5, 'but only once');
    $node->index_ok('points', 'and all others still');
}

my $rows = create_points();
my $old_reader = $node->session;
my $digest = "SELECT scan_digest('points', 'plain', $box)";
my $seen = $old_reader->sql("BEGIN ISOLATION LEVEL REPEATABLE READ; $digest");
my $standby = $node->launch_standby('standby');
my $standby_reader = $standby->session;
$node->replay_on($standby);
$standby_reader->sql("BEGIN ISOLATION LEVEL REPEATABLE READ; $digest");

$node->sql("DELETE FROM points WHERE p <@ $box");
entries_read($node, 'plain');
is($old_reader->sql($digest), $seen, 'no hint hides a row from an older snapshot');
$old_reader->sql('COMMIT');

# After a checkpoint, the first hint or change in a page logs its image.
$node->sql('CHECKPOINT');
entries_read($node, 'plain');
is(entries_read($node, 'plain'), 0, 'once that has ended, the entries are hinted');
$node->sql("CHECKPOINT; INSERT INTO points (p) VALUES ('(999,0,0)')");
$node->replay_on($standby);
is($standby_reader->sql($digest), $seen, "no logged page takes a hint to a standby's snapshot");
$standby_reader->quit;

my $copy = $node->launch_standby('copy');
cmp_ok(entries_read($copy, 'plain'), '>=', $rows, 'a standby ignores the hints of a base backup');
$copy->stop;

$standby->promote;
cmp_ok(entries_read($standby, 'plain'), '>=', $rows, 'replay has left the hints out');
$standby->index_ok('points', 'and the promoted standby is right without them');
$standby->stop;

$node->sql("SELECT range3d_compact('points_idx')");
cmp_ok(entries_read($node, 'plain'), '>=', $rows, 'a merge loses hints, and keeps the entries');
is(entries_read($node, 'plain'), 0, 'which the next scan hints again');
$node->crash;
$node->index_ok('points', 'the index is right after a crash');

# The new rows take the dead ones' ids, and their entries' places in the buffer.
$node->create_points('points', 0);
my $fill = 'INSERT INTO points (p) SELECT point3d(1, i, 1) FROM generate_series(1, 1000) i';
$node->sql("$fill; DELETE FROM points WHERE id < 1000");
my $hinter = $node->pause_at('hinting', $digest);
$node->sql("VACUUM (INDEX_CLEANUP ON, TRUNCATE OFF) points; $fill");
cmp_ok($node->sql("SELECT count(*) FROM points WHERE ctid < '(5,1)'"), '>', 500, 'row ids are reused');
$node->release('hinting');
$hinter->result;
$node->index_ok('points', 'a late hint hits no entry that has taken over a row id');

$node->sql('DELETE FROM points WHERE id % 2 = 0');
entries_read($node, 'plain');
$node->sql("VACUUM (INDEX_CLEANUP ON) points; $fill");
$node->index_ok('points', 'nor does one stay behind when VACUUM moves entries');

done_testing();
