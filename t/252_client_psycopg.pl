# Runs the tests of a real driver.
use strict;
use warnings FATAL => 'all';

use PostgreSQL::Test::Utils;
use Range3d::Node;
use Test::More;

my $python = $ENV{PYTHON} // '/usr/bin/python3';
plan skip_all => "$python has no psycopg" unless eval { run_log([ $python, '-c', 'import psycopg' ]) };

my $node = Range3d::Node->launch('main');
local @ENV{qw(PGHOST PGPORT PGDATABASE)} = ($node->host, $node->port, 'postgres');
# From a database without an encoding, psycopg would return bytes for text.
local $ENV{PGCLIENTENCODING} = 'UTF8';
command_ok([ $python, 'test/clients/psycopg_client.py', '--verbose' ], 'psycopg');

done_testing();
