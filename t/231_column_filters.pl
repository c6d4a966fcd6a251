# Filter columns under ICU's collations, and beside PostGIS's types in every kind of scan.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(add_scan_helpers launch_with);
use Test::More;

my $node = launch_with('postgis');
$node->sql(<<~'SQL');
    SELECT setseed(0);
    CREATE TABLE shops AS
    SELECT id, (ARRAY['Café', 'CAFE', 'bar'])[1 + id % 3] AS kind, id % 4 AS floor,
           CASE id % 100 WHEN 0 THEN NULL WHEN 1 THEN 'POINT EMPTY' WHEN 2 THEN 'LINESTRING (1 1,9 9)'
                         WHEN 3 THEN ST_MakePoint(5, 5, 5) ELSE ST_MakePoint(10 * random(), 10 * random()) END AS g
    FROM generate_series(1, 30000) id;
    CREATE INDEX shops_idx ON shops USING range3d (g, kind, floor) INCLUDE (id);
    INSERT INTO shops SELECT -id, kind, floor, g FROM shops WHERE id <= 500;
    ANALYZE shops;
    SQL
my $in_box = "g && 'LINESTRING (2 2,8 7)'::geometry AND kind = 'bar' AND floor > 1";
$node->compares_ok('compare_scans', "SELECT id FROM shops WHERE $in_box", '{bitmap,index}');
$node->compares_ok('compare_order',
    "SELECT g <-> 'POINT (3 3)' FROM shops WHERE kind IN ('bar', 'CAFE') AND floor = 2 ORDER BY 1 LIMIT 200", '{index}');

my $count = "SELECT count(*), sum(id) FROM shops WHERE $in_box";
my $parallel = <<~'SQL';
    SET max_parallel_workers_per_gather = 2; SET parallel_setup_cost = 0; SET min_parallel_index_scan_size = 0;
    SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0;
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET cpu_tuple_cost = 1;
    SQL
like($node->sql("$parallel EXPLAIN $count"), qr/Parallel Index Scan/, 'a scan can be parallel');
is($node->sql("$parallel $count"), $node->sql("SET enable_indexscan = off; SET enable_bitmapscan = off; $count"),
    'and finds odd values once');

my $digest = 'SELECT count(*), sum(hashtext(shops::text)) FROM shops';
my $before = $node->sql($digest);
is($node->sql("CLUSTER shops USING shops_idx; $digest"), $before, 'CLUSTER keeps NULL, empty and odd values');

SKIP: {
    my $database = "CREATE DATABASE unicode TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'";
    my $collation = "CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)";
    $node->sql($database);
    skip 'ICU is not available', 3 if ($node->psql('unicode', $collation))[0];
    my @lines = split /\n/, $node->safe_psql('unicode', <<~'SQL');
        CREATE EXTENSION range3d;
        CREATE TABLE t AS SELECT i AS x, i AS y, (ARRAY[U&'Caf\00E9', 'CAFE', 'bar'])[1 + i % 3] COLLATE loose AS kind
        FROM generate_series(1, 300) i;
        CREATE INDEX ON t USING range3d (x, y, kind);
        SET enable_seqscan = off; SET enable_bitmapscan = off;
        SELECT count(*) FILTER (WHERE kind = 'CAFE' COLLATE "C"), count(*) FROM t WHERE kind = 'cafe';
        EXPLAIN (COSTS OFF) SELECT x FROM t WHERE kind = 'cafe';
        SQL
    is($lines[0], '100|200', 'a nondeterministic collation finds every spelling');
    like($lines[-1], qr/Index Cond: \(kind = /, 'in the index');

    add_scan_helpers($node, 'unicode');
    is($node->safe_psql('unicode', <<~'SQL'), "200\n200\n200", 'so it does in a name, an array and a range');
        CREATE TYPE loose_range AS RANGE (SUBTYPE = name, COLLATION = loose);
        CREATE TABLE names AS
            SELECT x, y, word, ARRAY[word] AS words, loose_range(word, NULL) AS span
            FROM t, LATERAL (SELECT kind::name COLLATE loose AS word) cast_kind;
        CREATE INDEX ON names USING range3d (x, y, word, words, span);
        SELECT compare_scans('SELECT x FROM names WHERE ' || condition, '{index}')
        FROM unnest(ARRAY[$$word = 'cafe' COLLATE loose$$, $$words = '{cafe}' COLLATE loose$$, $$span = '[cafe,)'$$]) condition;
        SQL
}

done_testing();
