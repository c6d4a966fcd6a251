# Autovacuum tidies an index, and no large merge keeps it from advancing a table's relfrozenxid.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => <<~'CONF');
    autovacuum_freeze_max_age = 100000
    autovacuum_naptime = 1s
    autovacuum_vacuum_cost_delay = 0
    maintenance_work_mem = 1MB
    vacuum_freeze_min_age = 0
    CONF
my $counts = "SELECT entries, dead_entries FROM range3d_info('points_idx')";
my $frozen = "SELECT relfrozenxid FROM pg_class WHERE relname = 'points'";

for my $slots (8, 0) {
    $node->restart_with(autovacuum => 'off', temp_file_limit => -1, max_worker_processes => $slots);
    $node->create_points('points', 200_000);
    $node->sql('DELETE FROM points WHERE id % 2 = 0');
    my $frozen_before = $node->sql($frozen);
    my $log_offset = -s $node->logfile;

    $node->restart_with(autovacuum => 'on', temp_file_limit => '64kB');
    $node->wait_for_log(qr/temporary file size exceeds/, $log_offset);
    $node->wait_until("SELECT ($frozen) <> '$frozen_before'");
    is($node->sql($counts), '200000|100000', "$slots slots: autovacuum finishes although the rewrite fails");

    $node->restart_with(temp_file_limit => -1);
    $node->sql('DELETE FROM points WHERE id % 4 = 1');
    $node->wait_until("SELECT entries = 50000 FROM range3d_info('points_idx')");
    is($node->sql($counts), '50000|0', "$slots slots: given room, the run is rewritten");
    $node->index_ok('points', "$slots slots: the index is right");
}

for my $slots (8, 0) {
    $node->restart_with(autovacuum => 'off', max_worker_processes => $slots);
    $node->create_points('points', 0);
    $node->sql("SET range3d.background_merge = off; SELECT add_points('points', 55000)");
    cmp_ok($node->sql("SELECT count(*) FROM range3d_info('points_idx')"), '>', 4, 'inserts leave several runs');
    $node->restart_with(autovacuum => 'on');
    $node->wait_until("SELECT max(entries) > 45000 AND count(*) <= 2 AND bool_and(kind = 'run') FROM range3d_info('points_idx')");
    $node->index_ok('points', "$slots slots: autovacuum tidies an index that has gone quiet");
}

# From here on, no worker can take a large merge over.
$node->restart_with(autovacuum => 'off', max_worker_processes => 0);
$node->create_points('points', 0);
$node->sql("SELECT add_points('points', 55000); ALTER TABLE points SET (autovacuum_vacuum_insert_threshold = -1)");
$node->restart_with(autovacuum => 'on');
$node->wait_until("SELECT count(*) > 0 FROM pg_stats WHERE tablename = 'points'");
is($node->sql("SELECT bool_and(kind = 'run'), max(entries) < 40000 FROM range3d_info('points_idx')"),
    't|t', "autovacuum's ANALYZE tidies too, but begins no large merge itself");

# With autovacuum off, only the table's age brings it there.
$node->restart_with(autovacuum => 'off');
$node->create_points('points', 200_000);
$node->sql('DELETE FROM points WHERE id % 2 = 0');
my $frozen_before = $node->sql($frozen);
$node->sql(<<~'SQL');
    SET synchronous_commit = off;
    DO $$ BEGIN FOR i IN 1..101000 LOOP PERFORM pg_current_xact_id(); COMMIT; END LOOP; END $$;
    SQL
$node->restart;
$node->wait_until("SELECT ($frozen) <> '$frozen_before'");
is($node->sql($counts), '200000|100000', 'a VACUUM against wraparound begins no large merge itself');
$node->sql('VACUUM points');
is($node->sql($counts), '100000|0', 'the next does');

done_testing();
