# Standbys, with and without feedback, scan while they replay a concurrent load, and then take over.
use strict;
use warnings FATAL => 'all';

use Range3d::Load;
use Range3d::Node;
use Test::More;

my $primary = Range3d::Node->launch('primary', allows_streaming => 1);
Range3d::Load->create_table($primary);
my @boxes = split /\n/, $primary->sql('SELECT box FROM boxes');

# PostgreSQL's own conflicts, over the heap, unlike the index's own, which names it.
my $heap_conflict = qr/conflict with recovery\n(?!.*points_idx)/s;

for my $feedback (qw(on off)) {
    my $standby = $primary->launch_standby("feedback_$feedback", <<~"CONF");
        hot_standby_feedback = $feedback
        max_standby_streaming_delay = 10s
        CONF

    # Logs a page image with every record, so it is kept to one of the rounds.
    $primary->sql("ALTER SYSTEM SET wal_consistency_checking = '"
          . ($feedback eq 'on' ? 'generic' : '')
          . "'; SELECT pg_reload_conf()");

    my $load = Range3d::Load->start($primary);
    my $goal = $load->inserts + 30_000;
    my ($checked, @errors) = (0);
    while (($checked < 2 * @boxes || $load->inserts < $goal) && !@errors) {
        my $error = $standby->error_of(<<~"SQL");
            BEGIN ISOLATION LEVEL REPEATABLE READ;
            CALL check_scans('points', '$boxes[$checked % @boxes]');
            SQL
        $checked++ if $error eq '';
        push @errors, $error if $error ne '' && $error !~ $heap_conflict;

        $error = $standby->error_of("SELECT range3d_verify('points_idx')");
        push @errors, $error if $error ne '' && $error !~ /conflict with recovery/;
    }
    is("@errors", '', "feedback $feedback: scans are right, and the checker sees no damage");

    # In the midst of whatever the primary is doing.
    $standby->promote;
    is($load->stop, '', "feedback $feedback: the primary's clients met no error");
    $standby->index_ok('points', "feedback $feedback: the index is right after promotion");

    $load = Range3d::Load->start($standby);
    $load->wait_for_inserts(10_000);
    is($load->stop, '', "feedback $feedback: the promoted server takes the load");
    $standby->index_ok('points', "feedback $feedback: and its index stays right");
    $standby->stop;
}
$primary->index_ok('points', "the primary's index is right");

done_testing();
