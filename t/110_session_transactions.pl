# Nothing that a session remembers about an index outlives a rollback or a new file.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => <<~'CONF');
    allow_in_place_tablespaces = on
    max_prepared_transactions = 1
    CONF
$node->sql("CREATE TABLESPACE other LOCATION ''");

# Enough to flush a buffer.
my $add = "SELECT add_points('points', 5000)";
my $check = "CALL check_index('points')";
my $compact = "SELECT range3d_compact('points_idx')";
my $session = $node->session;

for my $change (
    'TRUNCATE points',
    'REINDEX INDEX points_idx',
    'ALTER INDEX points_idx SET TABLESPACE other',
    'ALTER TABLE points ALTER id TYPE numeric', $compact)
{
    $node->create_points('points', 5000);
    for my $case (
        [ 'rolled back', "BEGIN; $add; $change; $add; $check; ROLLBACK; $add" ],
        [   'in a savepoint',
            "BEGIN; $add; SAVEPOINT s; $change; $add; ROLLBACK TO s; $add; COMMIT" ],
        [ 'prepared', "BEGIN; $change; $add; PREPARE TRANSACTION 'x'; COMMIT PREPARED 'x'" ])
    {
        is($session->error_of("$case->[1]; $check"), '', "$change, $case->[0]");
    }
}

for my $change ('TRUNCATE points', 'REINDEX INDEX points_idx', 'VACUUM FULL points') {
    $node->create_points('points', 5000);
    $session->sql("$add; $compact; DELETE FROM points WHERE id > 100; $check");
    $node->sql("VACUUM points; $change");
    is($session->error_of("$add; $add; $check"), '', "$change by another session");
}

# These two shrink the file in place.
is($session->error_of(<<~"SQL"), '', 'TRUNCATE of a table made in the same transaction');
    BEGIN;
    DROP TABLE points;
    CREATE TABLE points (id bigserial, p point3d);
    CREATE INDEX points_idx ON points USING range3d (p);
    $add; $add; TRUNCATE points; $add; $check;
    COMMIT; $check
    SQL
is($session->error_of(<<~"SQL"), '', 'ON COMMIT DELETE ROWS');
    CREATE TEMPORARY TABLE points (id bigserial, p point3d) ON COMMIT DELETE ROWS;
    CREATE INDEX points_idx ON points USING range3d (p);
    BEGIN; $add; $add; $compact; $check; COMMIT;
    BEGIN; $add; $check; COMMIT;
    $check; DROP TABLE points
    SQL
$session->quit;

$node->sql("BEGIN; $add; $compact; PREPARE TRANSACTION 'x'");
$node->crash;
$node->sql("$compact; VACUUM points; COMMIT PREPARED 'x'");
$node->index_ok('points', 'a prepared transaction keeps its rows through a crash and a merge');

done_testing();
