# An unlogged index is empty but usable after a crash or a promotion.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $primary = Range3d::Node->launch('primary', allows_streaming => 1);
my $standby = $primary->launch_standby('standby');

$primary->create_points_with_dead_rows($_, kind => 'UNLOGGED') for qw(unlogged_points made_logged);
$primary->create_points_with_dead_rows('made_unlogged');

# The sequences stay logged: PostgreSQL 15.18 can leave an unlogged one blank on a promoted standby.
$primary->sql(<<~'SQL');
    ALTER SEQUENCE unlogged_points_id_seq SET LOGGED;
    ALTER SEQUENCE made_unlogged_id_seq OWNED BY NONE;
    ALTER TABLE made_logged SET LOGGED;
    ALTER TABLE made_unlogged SET UNLOGGED;
    SELECT add_points('made_logged', 5000);
    VACUUM;
    SQL
$primary->index_ok('unlogged_points', 'an unlogged index is right');
$primary->replay_on($standby);
like(
    $standby->error_of("SELECT range3d_verify('unlogged_points_idx')"),
    qr/0A000: cannot access unlogged index/,
    'a standby refuses to read it');

$standby->promote;
$primary->crash;

my %rows = (unlogged_points => 0, made_unlogged => 0, made_logged => 32_000);
for my $node ($primary, $standby) {
    for my $table (sort keys %rows) {
        my $name = "$table on the " . $node->name;
        like(
            $node->sql("SELECT scan_digest('$table', 'plain', everywhere())"),
            qr/^$rows{$table} rows/,
            "$name has $rows{$table} rows");
        $node->sql("SELECT add_points('$table', 10000)");
        $node->index_ok($table, "$name takes new rows");
    }
}

done_testing();
