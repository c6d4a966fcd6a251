# range3d_verify on a parent finds a child's damage, whatever other sessions do with other children.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', no_data_checksums => 1, allows_streaming => 1);
$node->create_points($_, 1000) for qw(parent dropped child part);
$node->create_points('fleeting', 1000, kind => 'UNLOGGED');
$node->sql(<<~'SQL');
    ALTER TABLE dropped INHERIT parent;
    ALTER TABLE child INHERIT parent;
    ALTER TABLE fleeting INHERIT parent;
    CREATE TABLE parted (LIKE part) PARTITION BY RANGE (id);
    ALTER TABLE parted ATTACH PARTITION part DEFAULT;
    CREATE INDEX parted_idx ON parted USING range3d (p);
    SELECT add_points('child', 10), add_points('part', 10);
    SQL
my $verify = "SELECT range3d_verify('parent_idx', true)";

my $standby = $node->launch_standby('standby');
my ($status, undef, $messages) = $standby->psql('postgres', $verify);
is($status, 0, 'a standby passes over an unlogged child');
like($messages, qr/Skipped fleeting\./, 'and names it');
$standby->stop;

my ($other, $verifier) = ($node->session, $node->session);
$other->sql(<<~'SQL');
    CREATE TEMP TABLE private () INHERITS (parent);
    CREATE INDEX ON private USING range3d (p);
    SELECT add_points('private', 10);
    BEGIN;
    LOCK private;
    SQL
is($node->error_of("$verify, range3d_compact('parent_idx')"), '', "another session's temporary child is left alone");

$other->sql('LOCK dropped');
$verifier->begin($verify);
$verifier->wait_for_event('relation');
$other->sql('DROP TABLE dropped; COMMIT');
is(($verifier->outcome)[1], '', 'a child may be dropped meanwhile');
$_->quit for $other, $verifier;

$node->sql("SELECT add_points('child', 10)");
my @files = map { Range3d::IndexFile->new($node, $_) } qw(child_idx part_idx);
$_->drop_last_entry(($_->blocks_of(($_->slots)[0], 'buffer'))[0]) for @files;
$node->stop;
$_->save for @files;
$node->start;
like($node->error_of($verify), qr/XX002: index "child_idx"/, "a child's damage is found");
like($node->error_of("SELECT range3d_verify('parted_idx', true)"), qr/XX002: index "part_idx"/, "and so is a partition's");

done_testing();
