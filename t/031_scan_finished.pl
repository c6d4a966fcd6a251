# What a backend holds once its scans are done: no page, and no library that is slow to load.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Database qw(missing_extensions);
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => 'bgwriter_lru_maxpages = 0');
my $can_see_pins = !missing_extensions($node, 'pg_buffercache');
$node->sql('CREATE EXTENSION pg_buffercache') if $can_see_pins;
my $pins = "SELECT sum(pinning_backends) FROM pg_buffercache WHERE relfilenode = pg_relation_filenode('points_idx')";
my $reader = $node->session;

# A bitmap heap scan keeps its last page, whatever the index.
for my $kind (qw(plain index-only distance)) {
    $node->create_points('points', 10);
    $reader->sql('BEGIN');
    $reader->open_scan('points', $kind, 'ALL');

  SKIP: {
        skip 'pg_buffercache is not installed', 1 unless $can_see_pins;
        is($node->sql($pins), 0, "a $kind cursor that is read to its end pins no page of the index");
    }

    # To freeze a page, VACUUM waits until nobody else has it pinned.
  SKIP: {
        skip "from PostgreSQL 19, every index scan keeps its table's last page", 1
          if $node->pg_version->major >= 19;
        my $timeout = $PostgreSQL::Test::Utils::timeout_default / 2;
        is($node->error_of("SET statement_timeout = '${timeout}s'; VACUUM FREEZE points"),
            '', "a $kind cursor that is read to its end does not block VACUUM FREEZE");
    }
    $reader->sql('COMMIT');
}

SKIP: {
    my $maps = '/proc/' . $reader->pid . '/maps';
    skip 'needs /proc', 2 unless -r $maps;
    my $libraries = slurp_file($maps);
    like($libraries, qr/range3d\.so/, 'the library is loaded');
    skip "sanitizers turn Highway's assertions on", 1 if $libraries =~ /lib[at]san/;
    unlike($libraries, qr/libhwy/, "Highway's is not");
}
$reader->quit;

done_testing();
