# range3d_verify reports damage that leaves every page well-formed.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', no_data_checksums => 1);
$node->create_points('points', 100_000);
$node->sql("SELECT add_points('points', 100)");
$node->index_ok('points', 'the index is right to begin with');

my $intact = Range3d::IndexFile->new($node, 'points_idx');
my ($buffer, $run) = $intact->slots;
my $file;

sub verify_after {
    my ($damage, $check_heap) = @_;
    $file = $intact->copy;
    my $block = $damage->();
    $node->stop;
    $file->save;
    $node->start;
    return ($node->error_of("SELECT range3d_verify('points_idx', $check_heap)"), $block);
}

# $damage returns the block to be named, if that is certain.
sub is_reported {
    my ($name, $problem, $damage) = @_;
    my ($error, $block) = verify_after($damage, 'false');
    $block //= '\d+';
    like($error, qr/XX002: index "points_idx" is corrupted at block $block: $problem.*REINDEX/s,
        $name);
    return;
}

my $root = $intact->root_link($run);
my $extent = $intact->get($run, 'first_block') + Range3d::IndexFile::EXTENT_PAGES;
my ($leaf) = grep { $intact->leads_to_data($_->{links}[0]) } $intact->nodes_of($run, 'small_set');
my ($z_node) = grep { @{ $_->{keys} } } $intact->nodes_of($run, 'z');
my ($priority_node) = grep { @{ $_->{keys} } } $intact->nodes_of($run, 'priority');

is_reported(
    'an extent in use is free',
    'extent map does not give the page',
    sub { $file->set($file->owner_of($extent), 'run', 0); undef });
is_reported('an extent has the wrong owner',
    'extent map',
    sub { $file->set($file->owner_of($extent), 'run', $file->get($buffer, 'id')); undef });
is_reported(
    'the count of pages is wrong',
    'metapage has the wrong count of pages',
    sub { $file->add($run, 'pages', 1); 0 });
is_reported(
    'the count of dead entries is wrong',
    'metapage has the wrong count of entries',
    sub { $file->add($run, 'dead_entries', 1); 0 });

is_reported(
    'two links lead to one page',
    'page is linked twice',
    sub {
        my $block = $file->get($leaf->{links}[0], 'page');
        $file->set($leaf->{links}[1], 'page', $block);
        $block;
    });
is_reported(
    'a link leads upwards',
    'link does not lead down',
    sub { $file->set($leaf->{links}[0], 'height', 200); $leaf->{block} });

# This page's upper side is not its parent's.
my ($lowest) = sort { $intact->get($a, 'high_x') <=> $intact->get($b, 'high_x') } @{ $leaf->{links} };
is_reported(
    "a page's box is too small",
    'bounding box does not match the entries',
    sub { $file->add($lowest, 'high_x', -1); $file->get($lowest, 'page') });
is_reported(
    "the root's box is too small",
    'bounding box does not match the children',
    sub { $file->add($root, 'low_x', 1); $file->get($root, 'page') });

is_reported(
    'a split lies too low',
    'slab does not end at its split',
    sub { $file->add($z_node->{keys}[0], 'value', -(1 << 48)); $z_node->{block} });
is_reported(
    'a split lies too high',
    'children overlap at a split',
    sub { $file->add($z_node->{keys}[0], 'value', 1); $z_node->{block} });
is_reported(
    'a cut-off promises an entry that the priority set lacks',
    'priority set does not hold the entries',
    sub { $file->add($priority_node->{keys}[0], 'value', -1); $priority_node->{block} });

for my $case (
    [ 0, 'layers differ|priority set differs' ],
    [ 3, 'layers differ' ],
    [ 4, 'layers differ' ],
    [ 6, 'layers differ' ],
    [ 'priority', 'priority set differs' ])
{
    my ($layer, $problem) = @$case;
    my ($block) = $intact->layer_blocks($run, $layer);
    is_reported("an entry is dead in layer $layer alone",
        "(?:$problem)", sub { $file->set($file->data_page($block), 'dead_marks', 1); undef });
}

my ($buffer_block) = $intact->blocks_of($buffer, 'buffer');
my %lost_rows = (
    'an entry is missing' => sub { $file->drop_last_entry($buffer_block) },
    'an entry has another point' => sub { $file->add($file->first_entry($buffer_block), 'x', 1) });
for my $name (sort keys %lost_rows) {
    is((verify_after($lost_rows{$name}, 'false'))[0], '', "$name: the structure is sound");
    like(
        $node->error_of("SELECT range3d_verify('points_idx', true)"),
        qr/XX002: index "points_idx" lacks an entry for table row \(\d+,\d+\).*REINDEX/s,
        "$name: heapallindexed reports the row");
}

verify_after(sub { $file->set($file->owner_of($extent), 'run', 0) }, 'false');
like(
    $node->error_of("SELECT add_points('points', 5000)"),
    qr/XX002: .* at block 1: extent map offers an extent that is in use/,
    'no writer takes an extent that is free only in the map');
is($node->error_of("CALL check_scans('points', everywhere())"), '', 'so scans stay right');

$node->sql('REINDEX INDEX points_idx');
$node->index_ok('points', 'REINDEX mends it');

done_testing();
