# Replay reuses pages under a standby's scans. They return the right rows or a retryable error.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $primary = Range3d::Node->launch('primary', allows_streaming => 1);
my $standby = $primary->launch_standby('standby', 'hot_standby_feedback = off');
my @kinds = qw(plain index-only distance);
my $compact = "SELECT range3d_compact('points_idx');";

# The dead rows are pruned already, as replaying that would wait for a cursor's pin on the heap.
sub prepare_table {
    $primary->create_points_with_dead_rows('points');
    $primary->sql('VACUUM (INDEX_CLEANUP OFF) points');
    $primary->replay_on($standby);
    return;
}

# Returns the session, and what each of its cursors should return in all.
sub open_cursors {
    my ($rows, $work_mem) = @_;
    my $reader = $standby->session;
    $reader->sql("SET work_mem = '$work_mem'; BEGIN ISOLATION LEVEL REPEATABLE READ");
    $reader->open_scan('points', $_, $rows) for 'sequential', @kinds;
    return ($reader, $reader->finish_scan('sequential'));
}

sub reuse_pages {
    my $before = Range3d::IndexFile->new($primary, 'points_idx');
    my @blocks = $before->blocks_of(($before->slots)[-1], 'data');
    $primary->sql("SELECT add_points('points', 3000); $compact $compact");
    my $after = Range3d::IndexFile->new($primary, 'points_idx');
    my @kept =
      grep { $before->get($before->stamp($_), 'run') == $after->get($after->stamp($_), 'run') }
      @blocks;
    die 'the pages were not reused' if @kept > @blocks / 10;
    $primary->replay_on($standby);
    return;
}

for my $rows (1, 10_000) {
    prepare_table();
    my ($reader, $expected) = open_cursors($rows, '4MB');
    reuse_pages();
    is($reader->finish_scan($_), $expected, "the $_ scan resumes after $rows rows") for @kinds;
    $reader->quit;
}

{
    prepare_table();
    my ($reader, $expected) = open_cursors(10_000, '64kB');
    reuse_pages();
    for my $kind (qw(plain index-only)) {
        like(
            $reader->error_of(qq{SAVEPOINT s; MOVE ALL IN "$kind"; ROLLBACK TO s}),
            qr/40001: canceling statement due to conflict with recovery.*raise work_mem/s,
            "the $kind scan that has returned more than work_mem remembers asks for a retry");
    }

    # It may have read all its pages by now.
    like(eval { $reader->finish_scan('distance') } // $@,
        qr/^\Q$expected\E$|40001/, 'a distance scan does the same, or returns its rows');
    $reader->quit;
}

for my $merge ('', $compact) {
    prepare_table();
    my ($reader, $expected) = open_cursors(1, '4MB');
    $primary->sql("$merge VACUUM points");
    $primary->replay_on($standby);
    is($reader->finish_scan($_),
        $expected,
        "the $_ scan returns no row that VACUUM removed" . ($merge ? ' after a merge' : ''))
      for @kinds;
    $reader->quit;
}

SKIP: {
    skip 'needs a build with -DRANGE3D_TEST_POINTS', 2 unless $primary->has_test_points;
    for my $skip (0, 10) {
        prepare_table();
        my $expected = $standby->sql("SELECT scan_digest('points', 'sequential', everywhere())");
        my $scan = $standby->pause_at('matches-read',
            "SET work_mem = '64kB'; SELECT scan_digest('points', 'bitmap', everywhere())", $skip);
        reuse_pages();
        $standby->release('matches-read');
        is($scan->result, $expected, "a bitmap scan survives reuse after $skip pages");
        $scan->quit;
    }
}

prepare_table();
my ($reader, $expected) = open_cursors(1000, '4MB');
reuse_pages();
$standby->promote;
$standby->sql("SELECT add_points('points', 5000); $compact");
is($reader->finish_scan($_), $expected, "the $_ scan resumes after a promotion") for @kinds;
$reader->quit;
$standby->index_ok('points', 'the promoted index is right');

done_testing();
