# With wal_level = minimal, a file made in the transaction is synced or logged whole at commit.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => 'wal_level = minimal');
my $add = "SELECT add_points('points', 9000)";

my %transactions = (
    'CREATE INDEX' => 'DROP INDEX points_idx; CREATE INDEX points_idx ON points USING range3d (p)',
    'REINDEX and a merge' => "REINDEX INDEX points_idx; $add; SELECT range3d_compact('points_idx')",
    'TRUNCATE and inserts' => "TRUNCATE points; $add",
    'TRUNCATE rolled back' => "$add; SAVEPOINT s; TRUNCATE points; $add; ROLLBACK TO s; $add");

for my $threshold ('0', '1GB') {
    for my $name (sort keys %transactions) {
        $node->create_points('points', 10_000);
        $node->sql(<<~"SQL");
            SET wal_skip_threshold = '$threshold';
            BEGIN; $transactions{$name}; COMMIT;
            INSERT INTO points (p) VALUES (random_point());
            SQL
        my $rows = $node->sql('SELECT count(*) FROM points');
        $node->crash;
        is($node->sql('SELECT count(*) FROM points'), $rows, "$name, threshold $threshold: rows");
        $node->index_ok('points', "$name, threshold $threshold: index");
    }
}

done_testing();
