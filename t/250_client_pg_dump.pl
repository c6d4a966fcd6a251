# pg_dump and restore, with the extension in a schema of its own that is then changed.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Database qw(copy_random_bits);
use Range3d::Node;
use Test::More;

srand 1;
my $node = Range3d::Node->launch('main');
$node->sql('CREATE DATABASE source');
$node->safe_psql('source', <<~'SQL');
    CREATE SCHEMA first;
    CREATE EXTENSION range3d SCHEMA first;
    CREATE TABLE bits (id int, p first.point3d, box first.bbox3d);
    CREATE INDEX points ON bits USING range3d (p) WITH (depth = 1);
    CREATE INDEX corners ON bits USING range3d (first.bbox3d_min(box)) WHERE id % 2 = 0;
    CREATE INDEX plain ON bits USING range3d (id, first.point3d_x(p));
    CREATE TABLE sites (p first.point3d DEFAULT '(0.1,1e-320,-0)',
                        EXCLUDE USING range3d (p WITH OPERATOR(first.=)));
    INSERT INTO sites DEFAULT VALUES;
    CREATE VIEW boxed AS SELECT id FROM bits
        WHERE p OPERATOR(first.<@) '(-0,5e-324,-Infinity),(1.7976931348623157e308,1e100,0.3)';
    CREATE VIEW near AS SELECT id FROM bits WHERE first.point3d_dwithin(p, '(0,0,0)', 1e10);
    CREATE VIEW nearest AS SELECT p OPERATOR(first.<->) '(1,2,3)' AS id FROM bits ORDER BY 1 LIMIT 500;
    CREATE VIEW ranged AS SELECT id FROM bits WHERE id < 900 AND first.point3d_x(p) > 1;
    SQL
copy_random_bits($node, 'source', 'bits', 1, 10_000);
$node->safe_psql('source', "INSERT INTO bits VALUES (0, '(NaN,1,2)', NULL), (-1, NULL, NULL); ANALYZE");

my @views = qw(boxed near nearest ranged);

sub digest_of { return "SELECT count(*), md5(string_agg(id::text, ',' ORDER BY id)) FROM $_[0];" }

sub contents_of {
    my ($database) = @_;
    return $node->safe_psql($database, <<~'SQL');
        SET search_path = public, "Second one";
        SELECT md5(string_agg(point3d_send(p) || bbox3d_send(box), '' ORDER BY id)) FROM bits;
        SELECT p, box FROM bits WHERE id <= 0 ORDER BY id;
        SELECT point3d_send(p) FROM sites;
        SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' ORDER BY indexname;
        SQL
}

my %expected = map {
    $_ => $node->safe_psql('source',
        'SET enable_indexscan = off; SET enable_bitmapscan = off;' . digest_of($_))
} @views;
unlike($expected{$_}, qr/^0\|/, "view $_ has rows") for @views;

# The extension's schema is not on the search path here.
sub views_ok {
    my ($database, $schema, $name) = @_;
    for my $view (@views) {
        my $output = $node->safe_psql($database,
            "SET enable_seqscan = off; EXPLAIN TABLE $view;" . digest_of($view));
        like($output, qr/(Index Cond|Order By):.*^\Q$expected{$view}\E\z/ms,
            "$name: an index gives view $view its rows");
    }
    is($node->safe_psql($database, <<~"SQL"), 4, "$name: the indexes are sound");
        SELECT count($schema.range3d_verify(index, true))
        FROM unnest('{points,corners,plain,sites_p_excl}'::regclass[]) index
        SQL
    return;
}

views_ok('source', 'first', 'in its own schema');
$node->safe_psql('source',
    'CREATE SCHEMA "Second one"; ALTER EXTENSION range3d SET SCHEMA "Second one"; DROP SCHEMA first');
views_ok('source', '"Second one"', 'after SET SCHEMA');

my $original = contents_of('source');
for my $case ([ 'plain', '--format=plain' ],
    [ 'inserts', '--rows-per-insert=500', '--extra-float-digits=-15' ],
    [ 'custom', '--format=custom' ]) {
    my ($name, @options) = @$case;
    my $file = $node->basedir . "/$name.dump";
    $node->sql("CREATE DATABASE $name");
    command_ok([ 'pg_dump', @options, "--file=$file", $node->connstr('source') ], "$name: dump");
    my @restore = $name eq 'custom'
      ? (qw(pg_restore --exit-on-error --jobs=2), $file)
      : (qw(psql -X --set=ON_ERROR_STOP=1), "--file=$file");
    command_ok([ @restore, '--dbname', $node->connstr($name) ], "$name: restore");
    is(contents_of($name), $original, "$name: every bit and every index is back");
    views_ok($name, '"Second one"', $name);
}

is($node->safe_psql('source', <<~'SQL'), '0|10002', 'the extension can be dropped with its indexes');
    SET client_min_messages = warning;
    DROP EXTENSION range3d CASCADE;
    DROP SCHEMA "Second one";
    SELECT (SELECT count(*) FROM pg_indexes WHERE schemaname = 'public'), count(*) FROM bits
    SQL

done_testing();
