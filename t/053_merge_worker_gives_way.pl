# DDL and shutdown do not wait for a background merge. Here the merge would never end by itself.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $buffer_rows = Range3d::Node::BUFFER_ROWS;
my $node = Range3d::Node->launch('main', test_points => 1);
$node->create_points('points', 0);

# A template with a large merge due, as every worker in it fails.
$node->sql("ALTER DATABASE postgres SET range3d.test_point = 'merge-inputs-read'");
$node->sql("ALTER DATABASE postgres SET range3d.test_action = 'error'");
$node->sql("SET range3d.test_point = ''; SELECT add_points('points', 96000)");
$node->wait_for_log(qr/error at test point/);
$node->sql('CREATE ROLE app');
$node->hold('page-written');

sub start_endless_merge {
    $node->sql(<<~'SQL');
        DROP DATABASE IF EXISTS busy;
        CREATE DATABASE busy TEMPLATE postgres OWNER app;
        ALTER DATABASE busy SET range3d.test_point = 'page-written';
        ALTER DATABASE busy SET range3d.test_skip = 50;
        SQL
    in_busy("SELECT add_points('points', $buffer_rows)");
    $node->wait_until(<<~'SQL');
        SELECT count(*) > 0 FROM pg_stat_activity
        WHERE backend_type = 'range3d merge' AND datname = 'busy' AND wait_event = 'PgSleep'
        SQL
    return;
}

sub in_busy {
    my ($sql) = @_;
    my $timeout = $PostgreSQL::Test::Utils::timeout_default;
    my (undef, undef, $error) =
      $node->psql('busy', "SET range3d.test_point = ''; SET lock_timeout = '${timeout}s'; $sql");
    return $error;
}

for my $command (
    'DROP TABLE points',
    'DROP INDEX points_idx',
    'DROP INDEX CONCURRENTLY points_idx',
    'TRUNCATE points',
    'REINDEX INDEX points_idx',
    'REINDEX INDEX CONCURRENTLY points_idx',
    'VACUUM FULL points')
{
    start_endless_merge();
    is(in_busy($command), '', $command);
}

for my $command ('DROP DATABASE busy', 'CREATE DATABASE copied TEMPLATE busy') {
    start_endless_merge();
    is($node->error_of($command), '', $command);
}

start_endless_merge();
is($node->error_of('SET ROLE app; DROP DATABASE busy WITH (FORCE)'),
    '', 'DROP DATABASE WITH (FORCE), by an owner who is no superuser');

for my $mode (qw(smart fast immediate)) {
    start_endless_merge();
    ok($node->stop($mode, fail_ok => 1), "$mode shutdown");
    $node->start;
}
is(in_busy("VACUUM points; CALL check_index('points')"), '', 'an abandoned merge does no harm');

done_testing();
