# The right to maintain a table allows the index functions, as it does REINDEX.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
plan skip_all => 'MAINTAIN needs PostgreSQL 17' if $node->pg_version < 17;

$node->create_points($_, 1000) for qw(points child);
$node->sql(<<~'SQL');
    ALTER TABLE child INHERIT points;
    CREATE ROLE keeper;
    GRANT MAINTAIN ON points TO keeper;
    CREATE ROLE keeper_of_all IN ROLE pg_maintain;
    CREATE ROLE writer;
    GRANT INSERT, UPDATE, DELETE, TRUNCATE ON points TO writer;
    SQL

my @calls = ("range3d_info('points_idx')", "range3d_verify('points_idx', true)", "range3d_compact('points_idx')");

sub error_as {
    my ($role, $call) = @_;
    return $node->error_of("SET client_min_messages = warning; SET ROLE $role; SELECT $call");
}

for my $role (qw(keeper keeper_of_all)) {
    $node->sql("SELECT add_points('points', 10), add_points('child', 10)");
    is(error_as($role, $_), '', "$role may call $_") for @calls;
    is($node->sql("SELECT kind FROM range3d_info('${_}_idx') WHERE entries > 0"), 'run', "and has compacted $_")
      for qw(points child);
}
like(error_as('writer', $_), qr/42501/, "other rights do not allow $_") for @calls;
like(error_as('keeper', "range3d_compact('child_idx')"), qr/42501/, 'the right is to one table');
$node->sql('REVOKE MAINTAIN ON points FROM keeper');
like(error_as('keeper', $_), qr/42501/, "once it is revoked, $_ is refused") for @calls;

done_testing();
