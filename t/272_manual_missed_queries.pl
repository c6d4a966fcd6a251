# The manual's queries that miss the index do so, and those that it suggests do not.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Manual qw(sql_blocks);
use Range3d::Node;
use Test::More;

my $page = 'docs/planning.md';
my $node = Range3d::Node->launch('main');
$node->sql((sql_blocks($page))[0]{sql} =~ s/CREATE EXTENSION range3d;//r . <<~'SQL');
    INSERT INTO t SELECT i, random_point(), point(1000 * random(), 1000 * random()), i % 1000, i / 1000, i % 90
    FROM generate_series(1, 50000) i;
    INSERT INTO sites SELECT random_point(), 20 FROM generate_series(1, 10);
    ANALYZE t, sites;
    SQL

sub uses_index {
    my ($query, $role) = @_;
    return $node->sql('SET ROLE ' . ($role // 'none') . "; EXPLAIN $query") =~ /(Index Cond|Order By): \(+(?!reach)/ ? 1 : 0;
}

my @pairs = slurp_file($page) =~ /^\| `(SELECT[^`]*)` \| `(SELECT[^`]*)` \| ([^|]*)/mg;
cmp_ok(scalar @pairs, '>=', 18, 'the table is found');
while (my ($missing, $better, $why) = splice @pairs, 0, 3) {
    ok(!uses_index($missing), "misses: $missing") unless $why =~ /Before PostgreSQL (\d+)/ && $node->pg_version >= $1;
    ok(uses_index($better), "uses: $better");
    is($node->sql("SELECT count(*), sum(id) FROM ($better) q"),
        $node->sql("SELECT count(*), sum(id) FROM ($missing) q"), 'both give the same rows');
}

$node->sql(<<~'SQL');
    ALTER TABLE t ADD price numeric, ADD kind text;
    UPDATE t SET price = id, kind = id;
    CREATE INDEX ON t USING range3d (price, id, y, kind);
    ANALYZE t;
    CREATE ROLE app;
    GRANT SELECT ON t, sites TO app;
    ALTER TABLE t ENABLE ROW LEVEL SECURITY;
    CREATE POLICY even ON t USING (id % 2 = 0);
    SQL
my %reaches = (
    'WHERE x = 5' => 1,
    "WHERE kind = '5'" => 1,
    "WHERE p <@ '(0,0,0),(50,50,50)'" => 1,
    "WHERE p <-> '(0,0,0)' < 50" => 1,
    'JOIN sites ON p <@ point3d_dwithin_box(site, 5)' => 1,
    'WHERE price = 5' => 0,
    "WHERE flat <@ box '(0,0),(5,5)'" => 0,
    'JOIN sites ON p <@ bbox3d_expand(bbox3d(site, site), 5)' => 0);
for my $rest (sort keys %reaches) {
    ok(uses_index("SELECT id FROM t $rest"), "the owner's query uses the index: $rest");
    is(uses_index("SELECT id FROM t $rest", 'app'), $reaches{$rest}, 'under a policy it is as documented');
}

done_testing();
