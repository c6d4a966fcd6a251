# Autovacuum leaves large rewrites to the merge worker, so that their failure cannot stop it.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => <<~'CONF');
    autovacuum_naptime = 1s
    autovacuum_vacuum_cost_delay = 0
    maintenance_work_mem = 1MB
    CONF
$node->create_points('points', 200_000);
$node->sql(<<~'SQL');
    DELETE FROM points WHERE id % 2 = 0;
    ALTER SYSTEM SET temp_file_limit = '64kB';
    ALTER SYSTEM SET autovacuum = on;
    SELECT pg_reload_conf();
    SQL
my $counts = "SELECT entries, dead_entries FROM range3d_info('points_idx')";

$node->wait_for_log(qr/temporary file size exceeds/);
$node->wait_until("SELECT autovacuum_count > 0 FROM pg_stat_user_tables WHERE relname = 'points'");
is($node->sql($counts), '200000|100000', 'autovacuum finishes although the rewrite fails');

$node->sql(<<~'SQL');
    ALTER SYSTEM RESET temp_file_limit;
    SELECT pg_reload_conf();
    SQL
$node->wait_until("SELECT current_setting('temp_file_limit') = '-1'");
$node->sql('DELETE FROM points WHERE id % 4 = 1');
$node->wait_until("SELECT entries = 50000 FROM range3d_info('points_idx')");
is($node->sql($counts), '50000|0', 'given room, the run is rewritten');
$node->index_ok('points', 'the index is right');

done_testing();
