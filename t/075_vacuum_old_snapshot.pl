# Once old_snapshot_threshold has let VACUUM remove rows that a snapshot sees, a scan raises.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
plan skip_all => 'PostgreSQL 17 has no old_snapshot_threshold' if $node->pg_version >= 17;

# At zero, any VACUUM makes a snapshot too old that was taken five seconds before. It removes no row
# early, so these are dead beforehand, and the scans find none: only the index can raise.
$node->append_conf('postgresql.conf', 'old_snapshot_threshold = 0');
$node->restart;
my $corner = '(0,0,0),(300,300,300)';
my $in_corner = "p <@ '$corner'";
my %removals = (marked => $in_corner, rewritten => 'point3d_x(p) < 500', emptied => 'true');
for my $table (keys %removals, 'untouched') {
    $node->create_points($table, 20_000);
    $node->sql("DELETE FROM $table WHERE " . ($removals{$table} // $in_corner));
}
$node->sql("INSERT INTO marked (p) VALUES ('(-1,-1,-1)'); VACUUM untouched");

my $reader = $node->session;
$reader->sql(<<~'SQL');
    BEGIN ISOLATION LEVEL REPEATABLE READ;
    CALL open_scan('marked', 'plain', '(-1,-1,-1),(300,300,300)');
    FETCH 1 FROM plain;
    SELECT pg_sleep(6);
    SAVEPOINT attempt;
    SQL
$node->sql("VACUUM (INDEX_CLEANUP ON, TRUNCATE OFF) $_") for keys %removals;

for my $kind (qw(bitmap plain index-only distance)) {
    is($reader->sql("SELECT scan_digest('untouched', '$kind', '$corner')"),
        '0 rows, hash 0', "a $kind scan reads an index that has not changed");
    for my $table (sort keys %removals) {
        like($reader->error_of("SELECT scan_digest('$table', '$kind', '$corner')"),
            qr/72000: snapshot too old/, "and raises on a run that was $table");
        $reader->sql('ROLLBACK TO attempt');
    }
}
like($reader->error_of('FETCH ALL FROM plain'), qr/72000/, 'so does a scan that began before');
$reader->quit;

$node->index_ok($_, "a new snapshot reads the run that was $_") for sort keys %removals;

done_testing();
