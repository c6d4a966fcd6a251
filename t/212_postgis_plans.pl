# The planner, left to itself, gives PostGIS's queries to range3d wherever the extensions lie.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Database qw(missing_extensions);
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', conf => "session_preload_libraries = ''");
plan skip_all => 'postgis is not installed' if missing_extensions($node, 'postgis');

$node->sql('CREATE DATABASE original; CREATE DATABASE restored');
$node->safe_psql('original', <<~'SQL');
    CREATE SCHEMA "G I S"; CREATE SCHEMA indexes; CREATE SCHEMA glue; CREATE SCHEMA moved;
    CREATE EXTENSION postgis SCHEMA "G I S";
    CREATE EXTENSION range3d SCHEMA indexes;
    CREATE EXTENSION range3d_postgis SCHEMA glue;
    ALTER EXTENSION range3d_postgis SET SCHEMA moved;
    SET search_path = public, "G I S";
    SELECT setseed(0);
    CREATE TABLE returns (id int, geom geometry(PointZ, 2992));
    INSERT INTO returns SELECT id, ST_MakePoint(random() * 1000, random() * 1000, random() * 1000)
    FROM generate_series(1, 30000) id;
    CREATE INDEX ON returns USING range3d (geom);
    CREATE TABLE untyped AS SELECT id, geom::geometry FROM returns;
    ALTER TABLE untyped ALTER geom TYPE geometry;
    CREATE INDEX ON untyped USING range3d (geom);
    CREATE TABLE pings (id int, geom geometry(Point, 2992), seen_at timestamptz) PARTITION BY HASH (id);
    CREATE TABLE pings_0 PARTITION OF pings FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE pings_1 PARTITION OF pings FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    CREATE INDEX ON pings USING range3d (geom, seen_at);
    INSERT INTO pings SELECT id, ST_Force2D(geom), '2024-01-01'::timestamptz + id * interval '1 min' FROM returns;
    CREATE TABLE shops AS SELECT id, ST_Scale(ST_Force2D(ST_SetSRID(geom, 4326)), 0.05, 0.05)::geography AS geog FROM returns;
    CREATE INDEX ON shops USING range3d (geog);
    CREATE TABLE sites AS SELECT id, geom, ST_Buffer(geom, 10) AS area FROM returns WHERE id <= 10;
    SQL
my $dump = $node->basedir . '/original.sql';
command_ok([ 'pg_dump', '-f', $dump, $node->connstr('original') ], 'the database is dumped');
command_ok([ 'psql', '-Xq', '-v', 'ON_ERROR_STOP=1', '-f', $dump, $node->connstr('restored') ], 'and restored');

my $point = "'SRID=2992;POINT Z (500 500 500)'::geometry";
my $area = 'ST_MakeEnvelope(100, 100, 130, 130, 2992)';

my $in_region = '\(geom OPERATOR\(moved.<@#\)';
my $near_region = 'OPERATOR\(moved.&&#\)';

# Each query, and what its plan must show.
my @queries = (
    [ "returns WHERE ST_Intersects(geom, $area)", "Index Cond: $in_region 'st_intersects" ],
    [ "returns WHERE ST_Contains($area, geom)", "Index Cond: $in_region 'st_contains" ],
    [ "returns WHERE ST_ContainsProperly($area, geom)", 'Index Cond: \(geom && ' ],
    [ "returns WHERE ST_DWithin(geom, $point, 20)", "Index Cond: $in_region 'st_dwithin" ],
    [ "returns WHERE ST_3DDFullyWithin(geom, $point, 60)", 'Index Cond: \(geom &&& ' ],
    [ "returns WHERE ST_3DDWithin(geom, $point, 60) AND geom && ST_Expand($point, 30)", "Index Cond: (?=.*$in_region)(?=.* && )" ],
    [ "returns WHERE geom &&& ST_3DMakeBox('POINT Z (0 0 5)', 'POINT Z (999 999 7)')", 'Index Cond: \(geom &&& ' ],
    [ "returns WHERE ST_Within(geom, $area) OR ST_DWithin(geom, $point, 9)", 'BitmapOr' ],
    [ "(SELECT id FROM returns ORDER BY geom <<->> $point LIMIT 5) t", 'Order By: \(geom <<->> ' ],
    [ 'returns JOIN (SELECT area FROM sites) s ON ST_Intersects(area, geom)', "Index Cond: $in_region" ],
    [ '(SELECT geom AS site FROM sites) s LEFT JOIN untyped ON ST_3DDWithin(site, geom, 30)', "Index Cond: .geom $near_region" ],
    [ '(SELECT geom AS site FROM sites) s, LATERAL (SELECT id FROM pings ORDER BY geom <-> site LIMIT 3) t', 'Order By: \(geom <-> ' ],
    [ "pings WHERE ST_DWithin(geom, $point, 99) AND seen_at < '2024-01-02'", "Index Cond: (?=.*$in_region)(?=.*seen_at < )" ],
    [ "(SELECT id FROM pings WHERE seen_at < '2024-01-09' ORDER BY geom <-> $point LIMIT 5) t", 'Index Cond: \(seen_at < .*\n *Order By' ],
    [ "shops WHERE ST_DWithin(geog, 'POINT (20 20)', 50000)", "Index Cond: .geog $near_region" ],
    [ "(SELECT id FROM shops ORDER BY geog <-> 'POINT (20 20)' LIMIT 5) t", 'Order By: \(geog <-> ' ]);

# Each call is a new connection, and setting the path loads nothing.
for my $database (qw(original restored)) {
    my $sql = sub { $node->safe_psql($database, qq{SET search_path = public, "G I S"; $_[0]}) };
    $sql->('VACUUM ANALYZE');
    for my $case (@queries) {
        my $query = "SELECT count(*), sum(id) FROM $case->[0]";
        like($sql->("EXPLAIN $query"), qr/$case->[1]/, "$database: the index serves $case->[0]");
        is($sql->($query), $sql->("SET enable_indexscan = off; SET enable_bitmapscan = off; $query"), 'and rightly');
    }
    like($sql->(<<~"SQL"), qr/Index Cond: $in_region .*, \$1, \$2\)/, "$database: and a generic plan");
        SET plan_cache_mode = force_generic_plan;
        PREPARE near (geometry, float8) AS SELECT id FROM returns WHERE ST_DWithin(geom, \$1, \$2);
        EXPLAIN EXECUTE near ($point, 5)
        SQL
    like($sql->("EXPLAIN SELECT geom FROM returns WHERE geom && $area"), qr/Index Only Scan/, "$database: and without the table");
    is($sql->("SELECT indexes.point3d_x(geom::indexes.point3d) = ST_X(geom) FROM returns LIMIT 1"), 't', "$database: casts work");
}

sub in_original { return $node->psql('original', qq{\\set VERBOSITY verbose\nSET search_path = public, "G I S"; $_[0]}) }

is((in_original(<<~'SQL'))[1], 't', 'the operator classes are valid');
    SELECT bool_and(amvalidate(c.oid)) FROM pg_opclass c JOIN pg_am am ON am.oid = opcmethod WHERE amname = 'range3d'
    SQL
like((in_original(<<~'SQL'))[2], qr/WARNING: .*most values in index "parcels_idx" are not points.*GiST/s, 'a build on shapes warns');
    CREATE TABLE parcels AS SELECT id, CASE WHEN id % 3 = 0 THEN geom ELSE ST_Expand(geom, 1) END AS geom FROM returns;
    CREATE INDEX parcels_idx ON parcels USING range3d (geom);
    ANALYZE parcels
    SQL
like((in_original("EXPLAIN SELECT id FROM parcels WHERE geom && $area"))[1], qr/Seq Scan on parcels/, 'the planner then prefers a sequential scan');
in_original('CREATE INDEX parcels_gist ON parcels USING gist (geom)');
like((in_original("EXPLAIN SELECT id FROM parcels $_"))[1], qr/parcels_gist/, "and GiST: $_")
  for "WHERE geom && $area", "ORDER BY geom <-> $point LIMIT 1";

in_original(<<~'SQL');
    CREATE INDEX old_2d ON returns USING gist (geom);
    CREATE INDEX old_nd ON returns USING gist (geom gist_geometry_ops_nd);
    CREATE INDEX old_geog ON shops USING gist (geog);
    CREATE INDEX old_pings ON pings USING spgist (geom)
    SQL
unlike((in_original("EXPLAIN SELECT sum(id) FROM $_->[0]"))[1], qr/old_|pings_\d_geom_idx|Seq Scan on (returns|pings|shops)|^$/,
    "beside PostGIS's indexes, range3d serves $_->[0]")
  for @queries;
like((in_original("EXPLAIN SELECT id FROM returns ORDER BY geom |=| 'SRID=2992;LINESTRING M (0 0 0,1 1 1)' LIMIT 1"))[1],
    qr/old_nd/, 'and they still serve their own operators');

is((in_original(<<~'SQL'))[1], 1, 'a bound on a distance is not handed to GiST, which would round a row away');
    CREATE TABLE edge AS SELECT ST_Point(100 + i % 70, 100 + i / 70) AS g, i FROM generate_series(1, 5000) i;
    INSERT INTO edge VALUES ('POINT (-1e-20 0)', 0);
    CREATE INDEX ON edge USING gist (g);
    CREATE INDEX ON edge USING range3d (i, i);
    ANALYZE edge;
    SELECT count(*) FROM edge WHERE g <-> 'POINT (1 0)'::geometry <= 1
    SQL
is((in_original(<<~'SQL'))[1], "1\n1\n2\n3", 'a bent polygon is nearer than its box, and a radius may be the greatest double');
    CREATE TABLE bent (id int, geom geometry(PointZ));
    INSERT INTO bent VALUES (1, 'POINT Z (0.5 0.5 -2.1)'), (2, 'POINT Z (-1 0 0)');
    CREATE INDEX ON bent USING range3d (geom);
    SET enable_seqscan = off;
    BEGIN;
    \set polygon '\'POLYGON Z ((0 0 0,10 0 0,10 10 10,0 10 0,0 0 0))\'::geometry'
    SELECT id FROM bent ORDER BY geom <<->> :polygon LIMIT 1;
    SELECT id FROM bent WHERE ST_3DDWithin(geom, :polygon, 0.1);
    SELECT count(*) FROM bent WHERE ST_DWithin(geom, :polygon, 1.7976931348623157e308);
    SELECT pg_stat_get_xact_numscans('bent_geom_idx'::regclass)
    SQL
like((in_original("SELECT id FROM returns ORDER BY geom <-> 'SRID=4326;POINT (1 1)' LIMIT 1"))[2],
    qr/mixed SRID/, 'a nearest search checks the SRID, as the operator does');
is((in_original("CREATE INDEX ON pings USING range3d (geom, seen_at, id); CREATE INDEX ON shops USING range3d (geog, id)"))[2],
    '', 'columns that find no axis left are filters');
is((in_original('DROP EXTENSION range3d_postgis CASCADE; SELECT count(*) FROM returns WHERE ST_X(geom) < 0'))[1],
    0, 'dropping the extension leaves the tables');

done_testing();
