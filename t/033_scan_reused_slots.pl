# A cursor that a function opens sees the later rows of the command that called the function. Those
# may fill the slots of rows that VACUUM has removed since the cursor read their entries.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => 'range3d.background_merge = off');
$node->sql(<<~'SQL');
    CREATE FUNCTION open_and_wait(query text) RETURNS boolean LANGUAGE plpgsql AS $$
    DECLARE
        rows refcursor := 'rows';
    BEGIN
        OPEN rows NO SCROLL FOR EXECUTE query;
        MOVE rows;
        PERFORM pg_advisory_xact_lock(1);
        RETURN true;
    END $$;
    SQL
my $other = $node->session;
my %settings = (
    bitmap => 'SET enable_indexscan = off',
    plain => 'SET enable_bitmapscan = off; SET enable_indexonlyscan = off',
    'index-only' => 'SET enable_bitmapscan = off');
my %nodes = (bitmap => 'Bitmap Index Scan', plain => 'Index Scan', 'index-only' => 'Index Only Scan');

# Rows 1 to 1,000 and 5,001 to 6,000 live, with ids for their x. An INSERT opens the cursor, waits
# for a merge and a VACUUM, and adds rows whose x is an expression of those in between. Returns the
# x of each row that the cursor gives after its first.
sub fetch_beside_new_rows {
    my ($kind, $index, $query, $new_x) = @_;
    my $point = sub { $index =~ /flat/ ? "NULL, point($_[0], 0)" : "point3d($_[0], 0, 0), NULL" };
    $other->sql(<<~"SQL");
        DROP TABLE IF EXISTS t;
        CREATE TABLE t (x int, p point3d, flat point);
        INSERT INTO t SELECT i, @{[ $point->('i') ]} FROM generate_series(1, 5990) i;
        CREATE INDEX t_idx ON t USING range3d $index;
        INSERT INTO t SELECT i, @{[ $point->('i') ]} FROM generate_series(5991, 6000) i;
        ANALYZE t;
        DELETE FROM t WHERE x BETWEEN 1001 AND 5000;
        SELECT pg_advisory_lock(1)
        SQL
    my $reader = $node->session;
    like($reader->sql("SET enable_seqscan = off; SET enable_sort = off; $settings{$kind}; BEGIN; EXPLAIN $query"),
        qr/$nodes{$kind} (using|on) t_idx/, "$kind scan: $query");
    $reader->begin(<<~"SQL");
        INSERT INTO t SELECT $new_x, @{[ $point->($new_x) ]} FROM generate_series(1001, 5000) i
        WHERE (SELECT open_and_wait(\$q\$$query\$q\$))
        SQL
    $reader->wait_for_event('advisory');
    $other->sql("SELECT range3d_compact('t_idx'); VACUUM (INDEX_CLEANUP ON, TRUNCATE OFF) t; SELECT pg_advisory_unlock(1)");
    $reader->result;
    cmp_ok($reader->sql("SELECT count(*) FROM t WHERE xmin::text = (pg_current_xact_id()::xid)::text AND ctid < (SELECT ctid FROM t WHERE x = 6000)"),
        '>', 2000, 'new rows have taken the slots');
    my @rows = map { /^\(?(-?\d+)/ } split /\n/, $reader->sql('FETCH ALL rows');
    $reader->quit;
    return @rows;
}

# A new row that matches may or may not come, but none may come twice.
sub holds_old_rows_and_only_matches {
    my ($rows, $name) = @_;
    my %seen;
    is(scalar(grep { $_ <= 0 || $seen{$_}++ } @$rows), 0, "$name: no row fails to match, or comes twice");
    is(scalar(grep { ($_ <= 1000 || $_ > 5000) && $_ <= 6000 } @$rows), 1999, "$name: no old row is lost");
    return;
}

my $in_box = "p <@ '(1,0,0),(99999,0,0)'";
for my $kind (sort keys %settings) {
    holds_old_rows_and_only_matches([ fetch_beside_new_rows($kind, '(p)', "SELECT p FROM t WHERE $in_box", '-i') ], $kind);
    holds_old_rows_and_only_matches(
        [ fetch_beside_new_rows($kind, '(p) WHERE x > 0', "SELECT p FROM t WHERE x > 0 AND p <@ everywhere()", '-i') ],
        "$kind, partial index");
}
my @rows = fetch_beside_new_rows('index-only', '(p)', "SELECT p FROM t WHERE $in_box", 'i + 10000');
is(scalar(grep { $_ > 1000 && $_ <= 5000 } @rows), 0, 'an index-only scan returns no value of a removed row');

# New rows are nearer than the slots' old ones, further, or in the same places.
for my $x ('6001 - i', '20000 - i', 'i') {
    for my $case ([ '(p)', "p <-> '(0,0,0)'" ], [ '(flat)', 'flat <-> point(0, 0)' ]) {
        @rows = fetch_beside_new_rows('plain', $case->[0], "SELECT x FROM t ORDER BY $case->[1]", $x);
        holds_old_rows_and_only_matches(\@rows, "$case->[1], $x");
        is("@rows", join(' ', sort { $a <=> $b } @rows), 'and they come in order');
    }
}
$other->quit;

done_testing();
