# A client that writes its own SQL uses the index: GDAL, with a spatial filter.
use strict;
use warnings FATAL => 'all';

use IPC::Cmd qw(can_run);
use PostgreSQL::Test::Utils;
use Range3d::Database qw(launch_with);
use Test::More;

plan skip_all => 'needs ogrinfo' unless can_run('ogrinfo');
my $node = launch_with('postgis');
$node->sql(<<~'SQL');
    CREATE TABLE returns (id serial PRIMARY KEY, geom geometry(PointZ, 2992));
    INSERT INTO returns (geom) SELECT ST_MakePoint(x, y, x + y) FROM generate_series(1, 200) x, generate_series(1, 200) y;
    CREATE INDEX returns_idx ON returns USING range3d (geom);
    ANALYZE returns;
    SQL
my $scans = "SELECT pg_stat_get_numscans('returns_idx'::regclass)";
is($node->sql($scans), 0, 'the index has not been scanned');

my ($output) = run_command([ qw(ogrinfo -ro -spat 10.5 20.5 13.5 24.5), 'PG:' . $node->connstr('postgres'), 'returns' ]);
is(scalar(() = $output =~ /POINT Z \(1[123] 2[1234] /g), 12, 'ogrinfo lists the points in its window');
like($output, qr/Feature Count: 12\b/, 'and no others');
ok($node->poll_query_until('postgres', "SELECT ($scans) > 0"), 'through the index');

done_testing();
