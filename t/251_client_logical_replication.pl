# Both types through logical replication, as text and as binary, into an indexed table.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(copy_random_bits);
use Range3d::Node;
use Test::More;

srand 1;
my $publisher = Range3d::Node->launch('publisher', allows_streaming => 'logical',
    conf => 'extra_float_digits = -15');
my $subscriber = Range3d::Node->launch('subscriber');
my $connection = $publisher->connstr . ' dbname=postgres';

# An update finds its row by a point in one case, and by all of its columns in the other.
for my $case ([ 'text_rows', 'false', 'ADD PRIMARY KEY (p)' ],
    [ 'binary_rows', 'true', 'REPLICA IDENTITY FULL' ]) {
    my ($table, $binary, $identity) = @$case;
    $_->sql("CREATE TABLE $table (id int, p point3d, box bbox3d); ALTER TABLE $table $identity")
      for $publisher, $subscriber;
    $subscriber->sql("CREATE INDEX ${table}_idx ON $table USING range3d (p)");

    my $copy_ok = sub {
        my ($name) = @_;
        my $digest = "SELECT count(*), md5(string_agg(record_send(t), '' ORDER BY id)) FROM"
          . " (SELECT id, point3d_send(p), bbox3d_send(box) FROM $table) t";
        $publisher->wait_for_catchup($table);
        is($subscriber->sql($digest), $publisher->sql($digest), "$table: $name, bit for bit");
        $subscriber->index_ok($table, "$table: the subscriber's index is right after $name");
    };

    copy_random_bits($publisher, 'postgres', $table, 1, 5000);
    $publisher->sql("CREATE PUBLICATION $table FOR TABLE $table");
    $subscriber->sql("CREATE SUBSCRIPTION $table CONNECTION '$connection' PUBLICATION $table"
          . " WITH (binary = $binary)");
    $subscriber->wait_until("SELECT bool_and(srsubstate = 'r') FROM pg_subscription_rel");
    $copy_ok->('the first copy');

    $publisher->sql("DELETE FROM $table WHERE id % 100 = 1");
    copy_random_bits($publisher, 'postgres', $table, 10_001, 40_000);
    $publisher->sql("UPDATE $table SET p = random_point() WHERE id % 2000 = 2");
    $copy_ok->('inserts, updates and deletes');

    $publisher->sql("TRUNCATE $table; INSERT INTO $table VALUES (1, '(NaN,-0,Infinity)', NULL)");
    $copy_ok->('TRUNCATE');
    $subscriber->sql("DROP SUBSCRIPTION $table");
}

done_testing();
