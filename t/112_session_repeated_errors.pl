# A thousand errors inside builds, merges, VACUUMs and scans leave a backend as it was.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, conf => "maintenance_work_mem = '1MB'");
$node->create_points('points', 2000);
$node->create_points('spilled', 40_000);
$node->sql('DELETE FROM points WHERE id % 10 = 0');
my $session = $node->session;

sub scan { return "SELECT scan_digest('points', '$_[0]', everywhere())" }

# How often in a round, where, and in what.
my @failures = (
    [ 1, 'page-written', 'REINDEX INDEX spilled_idx' ],
    [ 1, 'page-written', "SELECT range3d_compact('spilled_idx')" ],
    [ 8, 'page-written', 'REINDEX INDEX points_idx' ],
    [ 8, 'page-written', "SELECT range3d_compact('points_idx')" ],
    [   8,
        'merge-written',
        "DO 'BEGIN PERFORM range3d_compact(''points_idx'');"
          . " EXCEPTION WHEN internal_error THEN RAISE; END'" ],
    [ 6, 'other-layers-swept', 'VACUUM points' ],
    [ 6, 'matches-read', scan('bitmap') ],
    [ 6, 'visibility-checked', scan('index-only') ],
    [ 6, 'visibility-checked', scan('distance') ]);
my $round = join '', map { ($node->at_point($_->[1], 'error') . "$_->[2];\n") x $_->[0] } @failures;

sub usage {
    my $descriptors = () = glob '/proc/' . $session->pid . '/fd/*';
    return ($session->sql('SELECT sum(used_bytes) FROM pg_backend_memory_contexts'), $descriptors);
}

# The first round fills the caches.
$session->error_of($round);
my ($memory_before, $descriptors_before) = usage();
my $size_before = $node->sql("SELECT pg_relation_size('points_idx')");
my $errors = join '', map { $session->error_of($round) } 1 .. 20;
my ($memory, $descriptors) = usage();

is(scalar(() = $errors =~ /error at test point/g), 1000, 'every command fails');
unlike($errors, qr/WARNING/, 'no resource is reported as leaked');
cmp_ok($memory - $memory_before, '<', 100_000, 'memory stays flat');
cmp_ok($descriptors - $descriptors_before, '<', 5, 'so do file descriptors');
is($node->sql("SELECT pg_relation_size('points_idx')"), $size_before, 'and the index');
is($node->sql('SELECT count(*) FROM pg_ls_tmpdir()'), 0, 'no temporary file is left');
is($node->sql('SELECT count(*) FROM pg_locks WHERE pid = ' . $session->pid), 0, 'no lock is left');
is( $session->error_of(
        "RESET ALL; VACUUM; CALL check_index('points'); CALL check_index('spilled')"),
    '',
    'the session works on');
$session->quit;

done_testing();
