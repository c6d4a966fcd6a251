# When autovacuum writes a large run, it uses a buffer strategy that PostgreSQL allows it.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => <<~'CONF');
    autovacuum_naptime = 1s
    autovacuum_vacuum_cost_delay = 0
    bgwriter_lru_maxpages = 0
    range3d.max_merge_workers = 0
    shared_buffers = 4MB
    CONF
plan skip_all => 'pg_stat_io needs PostgreSQL 16' if $node->pg_version < 16;

$node->create_points('points', 300_000);
$node->sql(<<~'SQL');
    DELETE FROM points WHERE id % 3 = 0;
    VACUUM (INDEX_CLEANUP OFF) points;
    ALTER TABLE points SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 0);
    DELETE FROM points WHERE id = 1;
    ALTER SYSTEM SET autovacuum = on;
    SQL
$node->restart;
$node->wait_until("SELECT entries < 300000 FROM range3d_info('points_idx')");
$node->wait_until("SELECT count(*) = 0 FROM pg_stat_activity WHERE backend_type = 'autovacuum worker'");

# Each page that the ring takes in is an eviction or a reuse, and is later written out.
my $swept = $node->sql("SELECT pg_relation_size('points_idx') / 8192 - pages FROM range3d_info('points_idx')");
my $written = $node->sql("SELECT pages FROM range3d_info('points_idx')");
cmp_ok(
    $node->sql("SELECT writes FROM pg_stat_io WHERE backend_type = 'autovacuum worker' AND context = 'vacuum' AND object = 'relation'"),
    '>', $swept + $written / 2, "pg_stat_io counts the new run's pages");

done_testing();
