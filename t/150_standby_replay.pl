# Each kind of write reaches a standby whole. Replay compares every page with the primary's.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $primary = Range3d::Node->launch(
    'primary',
    allows_streaming => 1,
    conf => "wal_consistency_checking = 'generic'");
my $standby = $primary->launch_standby('standby');
$primary->create_points('points', 0);

my $runs = "SELECT * FROM range3d_info('points_idx')";
for my $case (
    [ 'an empty build', 'SELECT' ],
    [ 'appends', "SELECT add_points('points', 600)" ],
    [ 'a sweep of the buffer', 'DELETE FROM points WHERE id % 3 = 0; VACUUM points' ],
    [ 'flushes and a merge', "SELECT add_points('points', 21000)" ],
    [ 'dead marks', 'DELETE FROM points WHERE id % 10 = 0; VACUUM points' ],
    [ 'a compaction', "SELECT range3d_compact('points_idx')" ],
    [ 'a rewrite by VACUUM', 'DELETE FROM points WHERE id % 2 = 0; VACUUM points' ],
    [ 'reuse of pages', "SELECT add_points('points', 5000)" ],
    [ 'a build', 'REINDEX INDEX points_idx' ],
    [ 'a parallel build', 'ALTER TABLE points SET (parallel_workers = 1); REINDEX TABLE points' ],
    [ 'further columns', <<~'SQL' ],
        DROP INDEX points_idx;
        CREATE INDEX points_idx ON points USING range3d (p, (id % 7)) INCLUDE (id);
        SELECT add_points('points', 3000);
        DELETE FROM points WHERE id % 11 = 0;
        VACUUM points
        SQL
    [ 'a part-filled extent', "SELECT add_points('points', 1)" ])
{
    my ($name, $sql) = @$case;
    $primary->sql($sql);
    $primary->replay_on($standby);
    is($standby->sql($runs), $primary->sql($runs), "$name: the standby has the same runs");
    $standby->index_ok('points', "$name: and is right");
}

like($standby->error_of("SELECT range3d_compact('points_idx')"),
    qr/25006/, 'a standby refuses to compact');

# The restart makes it read every page from disk, and so check its checksum.
$standby->restart;
$standby->promote;
$standby->sql(
    "DELETE FROM points WHERE id % 7 = 0; VACUUM points; SELECT add_points('points', 5000)");
$standby->index_ok('points', 'once promoted it writes to extents that replay left short');

done_testing();
