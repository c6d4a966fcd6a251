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

my $scans = "SELECT idx_scan FROM pg_stat_user_indexes WHERE indexrelname = 'points_p_idx'";

# One test for the rows, and one for each server's index.
sub answered_by_ok {
    my ($query, $nodes, $name) = @_;
    my @before = map { $_->safe_psql('survey', $scans) } @$nodes;
    my $expected = on_coordinator($query =~ s/\bpoints\b/local_copy/r);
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

$_->safe_psql('survey', example('shard')) for values %shards;
on_coordinator(addresses(%shards) . example('coordinator'));
$_->safe_psql('survey', 'ANALYZE') for values %shards;
on_coordinator('CREATE TABLE local_copy AS TABLE points');

my ($shown) = slurp_file('docs/scaling.md') =~ /^```text\n(.*?)\n```/ms;
is(on_coordinator(example('explain')), $shown, 'EXPLAIN is as the page shows it');

my %queries = (
    box => [ "WHERE p <@ '(0,0,50),(100,100,50.2)' ORDER BY id", qr/<@/ ],
    nearest => [ "ORDER BY p <-> '(50,50,50)' LIMIT 10", qr/ORDER BY .*<->/ ],
    radius => [ "WHERE point3d_dwithin(p, '(50,50,50)', 6) ORDER BY id", qr/point3d_dwithin/ ]);
for my $name (sort keys %queries) {
    my ($clauses, $pushed) = @{ $queries{$name} };
    my @remote = grep { /Remote SQL: .*$pushed/ } split /\n/,
      on_coordinator("EXPLAIN (VERBOSE) SELECT * FROM points $clauses");
    is(scalar @remote, 2, "$name: sent to both shards");
    answered_by_ok("SELECT * FROM points $clauses", [ @shards{qw(west east)} ], $name);
}

my $replica = $shards{west}->launch_standby('replica');
my $row = "(0, 'west', '(1,1,50.1)')";
on_coordinator("INSERT INTO points VALUES $row; INSERT INTO local_copy VALUES $row");
$shards{west}->replay_on($replica);
on_coordinator(addresses(replica => $replica) . example('replica'));
$shards{west}->stop;
answered_by_ok("SELECT * FROM points $queries{box}[0]", [ $replica, $shards{east} ], 'replica');

done_testing();
