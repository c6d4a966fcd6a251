# Running out of temporary or index space gives an error and leaves the index right.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

# A limit on the size of files stands in for a full disk, so WAL segments must stay below it.
my $node = Range3d::Node->launch('main', extra => ['--wal-segsize=1'], conf => <<~'CONF');
    range3d.background_merge = off
    CONF

my %work = (
    build => 'REINDEX INDEX points_idx',
    merge => "SELECT range3d_compact('points_idx')",
    vacuum => 'DELETE FROM points WHERE id % 3 = 0; VACUUM points',
    insert => "SELECT add_points('points', 150000)");

sub recovers {
    my ($name) = @_;
    $node->index_ok('points', "$name: the index is right");
    $node->sql('VACUUM points');
    is(Range3d::IndexFile->new($node, 'points_idx')->orphaned_extents,
        0, "$name: with space again, VACUUM frees what was left");
    return;
}

for my $name (sort keys %work) {
    $node->create_points('points', 60_000);
    like(
        $node->error_of(
            "SET maintenance_work_mem = '1MB'; SET temp_file_limit = '256kB'; $work{$name}"),
        qr/53400: temporary file size exceeds.*temp_file_limit/,
        "$name reaches temp_file_limit");
    recovers("$name at temp_file_limit");
}
is($node->sql('SELECT count(*) FROM pg_ls_tmpdir()'), 0, 'no temporary file is left');

for my $name (sort keys %work) {
  SKIP: {
        # This index outgrows its table, and so meets the limit first.
        $node->create_points('points', 60_000, with => 'exact_layers');
        my ($path, $size) = split /\|/,
          $node->sql("SELECT pg_relation_filepath('points_idx'), pg_relation_size('points_idx')");
        my $session = $node->session;

        # The limit falls within a block, and within an extent.
        my $room = $name eq 'build' ? -200_000 : 200_000;
        if (!$session->limit('fsize', $size + $room)) {
            $session->quit;
            skip 'needs prlimit', 3;
        }
        $path = 'base/' if $name eq 'build';
        like(
            $session->error_of($work{$name}),
            qr/ERROR: .*could not extend file "$path/,
            "$name cannot extend the index");
        $session->quit;
        recovers("$name on a full disk");
    }
}

$node->crash;
$node->sql("SELECT add_points('points', 10000), range3d_compact('points_idx')");
$node->index_ok('points', 'the index grows again, also after a crash');

done_testing();
