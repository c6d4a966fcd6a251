# Once a later release has changed an index, a backend of this one writes nothing more to it.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1, conf => 'range3d.background_merge = off');
my $refusal = qr/XX002: .*unknown format version.*HINT: .*connect again/s;

# That backend cannot read its own change either.
sub take_over {
    my $error = $node->error_of($node->at_point('later-release', 'pause') . "SELECT range3d_compact('points_idx')");
    die "the index has not been taken over: $error" if $error !~ $refusal;
    return Range3d::IndexFile->new($node, 'points_idx')->{bytes};
}

sub stops_writing {
    my ($name, $before, $error) = @_;
    like($error, $refusal, "$name stops");
    ok(Range3d::IndexFile->new($node, 'points_idx')->{bytes} eq $before, 'and has written nothing');
    return;
}

my %work = (
    'page-swept' => 'VACUUM (INDEX_CLEANUP ON) points',
    'merge-inputs-read' => "SELECT range3d_compact('points_idx')",
    'merge-written' => "SELECT range3d_compact('points_idx')",
    'buffer-opened' => "SELECT add_points('points', 5000)",
    hinting => "SELECT scan_digest('points', 'plain', everywhere())");
for my $point (sort keys %work) {
    $node->create_points('points', 20_000);
    $node->sql('DELETE FROM points WHERE id % 10 = 0');
    my $session = $node->pause_at($point, $work{$point});
    my $before = take_over();
    $node->release($point);
    stops_writing("work that was at $point", $before, ($session->outcome)[1]);
    $session->quit;
}

done_testing();
