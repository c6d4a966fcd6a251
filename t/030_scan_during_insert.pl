# Under SERIALIZABLE, a scan that runs while an insert is on its way into the index is a conflict.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1);
$node->create_points('points', 1000);

my $begin = 'BEGIN ISOLATION LEVEL SERIALIZABLE;';
my $count = "SELECT scan_digest('points', 'bitmap', '(-1,-1,-1),(-1,-1,-1)');";
my $insert = 'INSERT INTO points (p) VALUES (point3d(-1, -1, -1));';

my $first = $node->pause_at('buffer-opened', "$begin $count $insert COMMIT");
like($node->sql("$begin $count $insert COMMIT"), qr/^0 rows/, 'the second sees no such row');
$node->release('buffer-opened');
my ($seen, $error) = $first->outcome;
like($seen, qr/^0 rows/, 'nor did the first');
like($error, qr/40001/, 'so only one may commit');
$first->quit;
$node->index_ok('points', 'the index is right');

done_testing();
