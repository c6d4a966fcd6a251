# When the postmaster cannot fork a merge worker, inserters do the overdue merges.
use strict;
use warnings FATAL => 'all';

use List::Util qw(max);
use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $buffer_rows = Range3d::Node::BUFFER_ROWS;
my $node = Range3d::Node->launch('main');
$node->create_points($_, 0) for qw(points later);

# The limit stops new connections too.
my $inserter = $node->session;
my @prlimit = ('prlimit', '--pid=' . $node->postmaster_pid);
my ($usual) = eval { run_command([ @prlimit, qw(--nproc --output=SOFT --noheadings --raw) ]) };
plan skip_all => "cannot limit the postmaster's processes"
  unless $usual
  && run_log([ @prlimit, '--nproc=0:' ])
  && !run_log([ qw(psql -X -c SELECT), $node->connstr('postgres') ]);

sub info { return $inserter->sql("SELECT $_[0] FROM range3d_info('points_idx')") }

# These make one large merge due.
$inserter->sql("SELECT add_points('points', 100000)");
$node->wait_for_log(qr/could not fork (background )?worker process/);
cmp_ok(info('max(entries)'), '<', 40_000, 'the inserter has left the large merge to a worker');

# That long, a worker may be merely slow to start.
$inserter->sql('SELECT pg_sleep(1)');
my $most_runs = 0;
for (1 .. 60) {
    $inserter->sql("SELECT add_points('points', $buffer_rows)");
    $most_runs = max($most_runs, info('count(*)'));
}
cmp_ok(info('max(entries)'), '>', 50_000, 'as none comes, the inserter steps in');
cmp_ok($most_runs, '<=', 20, 'so runs do not pile up');

system_or_bail(@prlimit, "--nproc=$usual:");
$node->index_ok('points', 'the index is right');
$inserter->sql("SELECT add_points('later', 100000)");
ok($node->poll_query_until('postgres', "SELECT max(entries) > 50000 FROM range3d_info('later_idx')"),
    'once forks succeed, another index gets a worker');

SKIP: {
    skip 'needs RANGE3D_LONG_TESTS', 1 unless $ENV{RANGE3D_LONG_TESTS};

    # The merge that these make due is not overdue, so only a worker would do it.
    $inserter->sql("SELECT range3d_compact('points_idx'), pg_sleep(60); SELECT add_points('points', 100000)");
    ok( $node->poll_query_until('postgres', "SELECT count(*) = 2 FROM range3d_info('points_idx') WHERE entries > 50000"),
        'and after a minute, so does the first');
}
$inserter->quit;

done_testing();
