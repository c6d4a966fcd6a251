# Plan advice decides among range3d's scans and GiST's, whatever range3d makes of their costs.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');
plan skip_all => 'plan advice needs PostgreSQL 19' if $node->pg_version->major < 19;

$node->sql(<<~'SQL');
    CREATE TABLE t AS SELECT point(i % 997, i % 991) AS p FROM generate_series(1, 50000) i;
    CREATE INDEX ours ON t USING range3d (p);
    CREATE INDEX theirs ON t USING gist (p);
    VACUUM ANALYZE t;
    SQL
my $query = "SELECT count(*) FROM t WHERE p <@ box '(100,100),(200,200)'";

sub advised {
    my ($advice, $sql) = @_;
    return $node->sql("LOAD 'pg_plan_advice'; SET pg_plan_advice.advice = '$advice'; $sql");
}

my $rows = advised('SEQ_SCAN(t)', $query);
for ([ 'SEQ_SCAN(t)', 'Seq Scan' ],
    [ 'BITMAP_HEAP_SCAN(t)', 'Bitmap Index Scan on ours' ],
    [ 'INDEX_SCAN(t ours)', 'Index Scan using ours' ],
    [ 'INDEX_ONLY_SCAN(t ours)', 'Index Only Scan using ours' ],
    [ 'INDEX_ONLY_SCAN(t theirs)', 'Index Only Scan using theirs' ])
{
    my ($advice, $scan) = @$_;
    like(advised($advice, "EXPLAIN $query"), qr/$scan/, "$advice is followed");
    is(advised($advice, $query), $rows, 'and gives the same rows');
}

my $cost_of_theirs = sub {
    my ($setting) = @_;
    my $plan = advised('INDEX_ONLY_SCAN(t theirs)', "SET range3d.adjust_plans = $setting; EXPLAIN $query");
    return ($plan =~ /using theirs on t +\(cost=(\S+)/)[0];
};
is($cost_of_theirs->('on'), $cost_of_theirs->('off'), 'an index that is ruled out does not price its rival');

done_testing();
