# REPACK (CONCURRENTLY) USING INDEX orders the table as CLUSTER does, and loses no row to writers,
# merges or hints.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

# Without track_activities, REPACK cannot be known by its progress report.
my $node = Range3d::Node->launch('main', allows_streaming => 'logical', conf => <<~'CONF');
    track_activities = off
    CONF
plan skip_all => 'REPACK needs PostgreSQL 19' if $node->pg_version->major < 19;

my $repack = 'REPACK (CONCURRENTLY) points USING INDEX points_idx';
my $differences = 'SELECT count(*) FROM ((TABLE points EXCEPT ALL TABLE model) UNION ALL (TABLE model EXCEPT ALL TABLE points)) d';
my $order = "SELECT md5(string_agg(id::text, ',' ORDER BY ctid)) FROM points";

# Several runs and a buffer, with NULLs and hinted entries. "model" has the same rows.
sub create_points {
    $node->create_points('points', 40_000, wide => 1);
    $node->sql(<<~'SQL');
        SET range3d.background_merge = off;
        ALTER TABLE points ADD PRIMARY KEY (id);
        SELECT setseed(0.5), add_points('points', 30000);
        INSERT INTO points (p) VALUES (NULL), ('(NaN,Infinity,-0)');
        DELETE FROM points WHERE id % 10 = 0;
        SELECT scan_digest('points', 'plain', everywhere());
        DROP TABLE IF EXISTS model;
        CREATE TABLE model AS TABLE points;
        SQL
    return;
}

create_points();
$node->sql('CLUSTER points USING points_idx');
my $clustered = $node->sql($order);
for my $command ('REPACK points USING INDEX points_idx', $repack) {
    create_points();
    $node->sql($command);
    is($node->sql($differences), 0, "$command keeps every row");
    is($node->sql($order), $clustered, 'in the order of CLUSTER');
    $node->index_ok('points', 'and the index is right');
}

SKIP: {
    skip 'needs a build with -DRANGE3D_TEST_POINTS', 2 unless $node->has_test_points;
    create_points();
    $node->sql('ALTER SYSTEM SET track_activities = on');
    $node->restart;
    my $repacker = $node->pause_at('matches-read', $repack, 3);
    $node->sql(<<~"SQL") for qw(points model);
        DELETE FROM $_ WHERE id % 10 = 1;
        UPDATE $_ SET p = point3d(id % 1000, id % 997, id % 991) WHERE id % 10 = 2;
        INSERT INTO $_ SELECT -i, point3d(i % 983, i % 977, i % 971) FROM generate_series(1, 20000) i;
        SQL
    $node->sql("SELECT scan_digest('points', 'plain', everywhere())");
    $node->wait_for_merge_workers;
    $node->release('matches-read');
    $repacker->result;
    $repacker->quit;
    is($node->sql($differences), 0, 'writes and merges in the middle of its scan lose no row');
    $node->index_ok('points', 'and the index is right');
}

done_testing();
