# Once a superuser has created the extension, a role with no special rights can do everything else.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');

# Preloading is for superusers, so a role must get by without it.
$node->append_conf('postgresql.conf', "session_preload_libraries = ''");
$node->restart;
$node->sql(<<~'SQL');
    CREATE ROLE surveyor LOGIN;
    CREATE ROLE loader LOGIN;
    CREATE SCHEMA AUTHORIZATION surveyor;
    GRANT SELECT ON boxes TO surveyor;
    SQL
$node->sql('CREATE DATABASE own OWNER surveyor');

sub error_as {
    my ($role, $sql, $database) = @_;
    local $ENV{PGUSER} = $role;
    return ($node->psql($database // 'postgres', $sql))[2];
}

like(error_as('surveyor', 'CREATE EXTENSION range3d', 'own'),
    qr/permission denied to create extension/, 'creating the extension takes a superuser');

is(error_as('surveyor', <<~'SQL'), '', 'a role builds and queries its own index');
    CREATE TABLE points (id bigserial, p point3d);
    SELECT add_points('points', 20000);
    CREATE INDEX points_idx ON points USING range3d (p) WITH (depth = 1);
    ANALYZE points;
    CALL check_index('points');
    GRANT USAGE ON SCHEMA surveyor TO loader;
    GRANT INSERT ON points TO loader;
    GRANT USAGE ON points_id_seq TO loader;
    SQL

# Enough rows for merges both in the session and in a background worker.
is(error_as('loader', "SELECT add_points('surveyor.points', 100000)"),
    '', 'a role that may only insert can load it');
$node->wait_for_merge_workers;
cmp_ok($node->sql("SELECT max(entries) FROM range3d_info('surveyor.points_idx')"),
    '>', 40_000, 'and its rows are merged');
like(error_as('loader', "SELECT range3d_info('surveyor.points_idx')"),
    qr/permission denied/, 'but it learns nothing of the index');

is(error_as('surveyor', <<~'SQL'), '', 'the owner maintains it');
    SET range3d.background_merge = off;
    DELETE FROM points WHERE id % 4 <> 0;
    VACUUM points;
    ALTER INDEX points_idx SET (depth = 2);
    SELECT range3d_compact('points_idx');
    SELECT * FROM range3d_info('points_idx');
    CALL check_index('points');
    REINDEX INDEX CONCURRENTLY points_idx;
    SELECT range3d_verify('points_idx', true);
    SQL

done_testing();
