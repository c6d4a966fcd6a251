# The example of docs/scaling.md: two shards behind postgres_fdw, and a read replica of one. A
# block's tag on that page says where it runs.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Database qw(missing_extensions);
use Range3d::Manual qw(sql_blocks);
use Range3d::Node;
use Test::More;

my $coordinator = Range3d::Node->launch('coordinator');
plan skip_all => 'postgres_fdw is not installed' if missing_extensions($coordinator, 'postgres_fdw');
my %shards = map { $_ => Range3d::Node->launch($_, allows_streaming => 1) } qw(west east);
$_->sql('CREATE DATABASE survey') for $coordinator, values %shards;

sub example {
    my ($tag) = @_;
    my @blocks = grep { $_->{tag} eq $tag } sql_blocks('docs/scaling.md');
    @blocks or die "docs/scaling.md has no block tagged $tag";
    return join "\n", map { $_->{sql} } @blocks;
}

sub addresses {
    my (%nodes) = @_;
    return join '',
      map { "\\set ${_}_host '" . $nodes{$_}->host . "'\n\\set ${_}_port " . $nodes{$_}->port . "\n" }
      keys %nodes;
}

sub on_coordinator { return $coordinator->safe_psql('survey', $_[0]) }

# One test for the rows, and one for each server's index.
sub answered_by_ok {
    my ($query, $index, $nodes, $name) = @_;
    my $scans = "SELECT idx_scan FROM pg_stat_user_indexes WHERE indexrelname = '$index'";

    # A backend reports its scans as it exits, and an earlier query's must not pass for this one's.
    $_->wait_until("SELECT count(*) = 0 FROM pg_stat_activity WHERE application_name = 'postgres_fdw'") for @$nodes;
    my @before = map { $_->safe_psql('survey', $scans) } @$nodes;
    my $expected = on_coordinator($query =~ s/ FROM / FROM local_/r);
    my $found = on_coordinator($query);
    ok($found ne '' && $found eq $expected, "$name: the rows of a local sequential scan")
      or diag "$found\ninstead of\n$expected";
    for my $node (@$nodes) {
        my $before = shift @before;
        ok($node->poll_query_until('survey', "SELECT ($scans) > $before"),
            "$name: the index on " . $node->name . ' is used');
    }
    return;
}

sub sharded_ok {
    my ($table, $column, $clauses, $pushed) = @_;
    my $query = "SELECT * FROM $table $clauses";
    my @remote = grep { /Remote SQL: .*$pushed/ } split /\n/, on_coordinator("EXPLAIN (VERBOSE) $query");
    is(scalar @remote, 2, "$clauses: sent to both shards");
    answered_by_ok($query, "${table}_${column}_idx", [ @shards{qw(west east)} ], $clauses);
    return;
}

$_->safe_psql('survey', example('shard')) for values %shards;
on_coordinator(addresses(%shards) . example('coordinator'));
$_->safe_psql('survey', 'ANALYZE') for values %shards;
on_coordinator('CREATE TABLE local_points AS TABLE points');

my ($shown) = slurp_file('docs/scaling.md') =~ /^```text\n(.*?)\n```/ms;
is(on_coordinator(example('explain')), $shown, 'EXPLAIN is as the page shows it');

my $box = "WHERE p <@ '(0,0,50),(100,100,50.2)' ORDER BY id";
sharded_ok('points', 'p', $box, qr/<@/);
sharded_ok('points', 'p', "ORDER BY p <-> '(50,50,50)' LIMIT 10", qr/ORDER BY .*<->/);
sharded_ok('points', 'p', "WHERE point3d_dwithin(p, '(50,50,50)', 6) ORDER BY id", qr/point3d_dwithin/);

SKIP: {
    skip 'postgis is not installed', 1 if missing_extensions($coordinator, 'postgis');
    $_->safe_psql('survey', example('postgis_shard')) for values %shards;
    on_coordinator(example('postgis_coordinator'));
    $_->safe_psql('survey', 'ANALYZE trees') for values %shards;
    on_coordinator('CREATE TABLE local_trees AS TABLE trees');

    # Each reaches across the border between the shards.
    my $centre = "'SRID=4326;POINT (13.5 52.5)'";
    my $corridor = "'SRID=4326;LINESTRING (13.1 52.1,13.5 52.3,13.9 52.9)'";
    my $polygon = "'SRID=4326;POLYGON ((13.4 52.4,13.6 52.4,13.5 52.45,13.5 52.6,13.4 52.4))'";
    for my $case (
        [ geom => 'geom && ST_MakeEnvelope(13.49, 52.48, 13.51, 52.52, 4326)', '&&' ],
        [ geom => "ST_DWithin(geom, $centre, 0.03)", 'st_dwithin' ],
        [ geom => "ST_DWithin(geom, $corridor, 0.002)", 'st_dwithin' ],
        [ geom => "ST_Intersects(geom, $polygon)", 'st_intersects' ],
        [ geog => "ST_DWithin(geog, $centre, 2000)", 'st_dwithin' ])
    {
        my ($column, $condition, $call) = @$case;
        sharded_ok('trees', $column, "WHERE $condition ORDER BY id", qr/WHERE .*$call/);
    }
    sharded_ok('trees', $_, "ORDER BY $_ <-> $centre LIMIT 10", qr/ORDER BY .*<->/) for qw(geom geog);
}

my $replica = $shards{west}->launch_standby('replica');
my $row = "(0, 'west', '(1,1,50.1)')";
on_coordinator("INSERT INTO points VALUES $row; INSERT INTO local_points VALUES $row");
$shards{west}->replay_on($replica);
on_coordinator(addresses(replica => $replica) . example('replica'));
$shards{west}->stop;
answered_by_ok("SELECT * FROM points $box", 'points_p_idx', [ $replica, $shards{east} ], 'replica');

done_testing();
