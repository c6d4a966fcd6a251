# What the tests of other extensions, dumps and replicas ask of a database.
package Range3d::Database;

use strict;
use warnings FATAL => 'all';

use Exporter 'import';
use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

our @EXPORT_OK = qw(add_scan_helpers launch_with copy_random_bits missing_extensions);

sub missing_extensions {
    my ($node, @names) = @_;
    return grep { !$node->sql("SELECT count(*) FROM pg_available_extensions WHERE name = '$_'") }
      @names;
}

# Gives later sessions compare_scans() and the other helpers of the pg_regress tests.
sub add_scan_helpers {
    my ($node, $database) = @_;
    $node->safe_psql($database, <<~"SQL");
        \\i test/sql/helpers.sql
        \\i test/sql/faces.sql
        ALTER DATABASE $database SET search_path = public, test;
        SQL
    return;
}

# A node with the helpers and range3d's companion of an extension. Without that, skips the whole test.
sub launch_with {
    my ($extension) = @_;
    my $node = Range3d::Node->launch('main', conf => <<~'CONF');
        client_min_messages = warning
        max_parallel_workers_per_gather = 0
        CONF
    plan skip_all => "$extension is not installed" if missing_extensions($node, $extension);
    $node->sql("CREATE EXTENSION range3d_$extension CASCADE; DROP FUNCTION random_point CASCADE");
    add_scan_helpers($node, 'postgres');
    return $node;
}

# NaN is left out: text has one spelling for all of its bit patterns, and a box may not hold it.
sub random_double {
    my $bits;
    do { $bits = pack 'NN', rand 2**32, rand 2**32 } while (unpack('n', $bits) & 0x7ff0) == 0x7ff0;
    return $bits;
}

# Adds rows to a table of (int, point3d, bbox3d): special values, and then random bit patterns.
sub copy_random_bits {
    my ($node, $database, $table, $first_id, $rows) = @_;
    my @doubles = map { pack 'H16', $_ } qw(0000000000000000 8000000000000000 7ff0000000000000
      fff0000000000000 0000000000000001 7fefffffffffffff);
    push @doubles, random_double() while @doubles < 9 * $rows;

    my $data = "PGCOPY\n\377\r\n\0" . pack 'NN', 0, 0;
    for my $id ($first_id .. $first_id + $rows - 1) {
        $data .= pack 'n NN N/a N/a', 3, 4, $id, map { join '', splice @doubles, 0, $_ } 3, 6;
    }
    my $file = $node->basedir . "/${table}_$first_id.copy";
    append_to_file($file, $data . pack 'n', 0xffff);
    $node->safe_psql($database, "COPY $table FROM '$file' (FORMAT binary)");
    return;
}

1;
