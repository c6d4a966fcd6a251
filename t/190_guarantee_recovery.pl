# Crashes in the merges and sweeps of an index with each guarantee, and a standby that replays them.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, allows_streaming => 1, conf => <<~'CONF');
    range3d.background_merge = off
    CONF
my $standby = $node->launch_standby('standby');

my $compact = "SELECT range3d_compact('points_idx')";
my $vacuum = 'VACUUM (INDEX_CLEANUP ON) points';

# The shared boxes include few that the cheaper guarantees name.
sub guaranteed_ok {
    my ($server, $setting, $name) = @_;
    local $Test::Builder::Level = $Test::Builder::Level + 1;
    is($server->error_of(<<~"SQL"), '', "$setting: $name");
        BEGIN ISOLATION LEVEL REPEATABLE READ;
        CALL check_scans('points', '(900,700,100),(Infinity,Infinity,Infinity)');
        CALL check_scans('points', '(0,990,200),(Infinity,Infinity,900)');
        CALL check_scans('points', '(100,980,100),(900,Infinity,900)');
        CALL check_scans('points', '(100,490,100),(900,510,900)');
        SELECT range3d_verify('points_idx', true);
        DO \$\$ BEGIN
            ASSERT (SELECT bool_and(guarantee = '$setting')
                    FROM range3d_info('points_idx') WHERE kind = 'run');
        END \$\$;
        COMMIT;
        SQL
    return;
}

for my $setting (qw(dominance four_sided five_sided box)) {
    $node->create_points('points', 20_000, with => "guarantee = $setting");
    $node->sql("SELECT add_points('points', 5000); DELETE FROM points WHERE id % 10 = 0");
    $node->crash;
    guaranteed_ok($node, $setting, 'a build and inserts survive a crash');

    ok($node->crash_at('page-written', $compact, 100), "$setting: crashed within a merge");
    guaranteed_ok($node, $setting, 'the half-written run does no harm');

    ok($node->crash_at('page-swept', $vacuum, 200), "$setting: crashed within a sweep");
    guaranteed_ok($node, $setting, 'the half-swept run does no harm');
    $node->sql($vacuum);

    # These rows take the freed heap slots, so an entry that VACUUM missed gives a wrong row.
    $node->sql("SELECT add_points('points', 2500)");
    guaranteed_ok($node, $setting, 'the next VACUUM reaches every list');

    $node->sql($compact);
    $node->replay_on($standby);
    guaranteed_ok($standby, $setting, 'a standby has the merged run');
    $node->crash;
    guaranteed_ok($node, $setting, 'the merged run survives a crash');
    $node->sql($vacuum);
    is(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents,
        0, "$setting: no extent stays orphaned");
}

$node->sql('ALTER INDEX points_idx SET (guarantee_limit_mb = 1)');
like($node->error_of("SELECT add_points('points', 25000)"),
    qr/^\S+ WARNING:  54000: writing a run of index "points_idx" without guarantee "box"/,
    'inserts past the limit are warned');
is($node->sql('SELECT count(*) FROM points'), 50_000, 'and succeed');
$node->index_ok('points', 'runs with and without a guarantee answer together');

done_testing();
