# Runs the tests of GeoDjango's queries.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Database qw(missing_extensions);
use Range3d::Node;
use Test::More;

my $python = $ENV{PYTHON} // '/usr/bin/python3';
plan skip_all => "$python has no GeoDjango" unless eval { run_log([ $python, '-c', 'import django.contrib.gis.geos' ]) };

my $node = Range3d::Node->launch('main', conf => 'max_parallel_workers_per_gather = 0');
plan skip_all => 'postgis is not installed' if missing_extensions($node, 'postgis');
$node->sql("CREATE DATABASE town TEMPLATE template0 ENCODING 'UTF8'");
local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ($node->host, $node->port, 'town');
command_ok([ $python, 'test/clients/django_client.py', '--verbose' ], 'GeoDjango');

done_testing();
