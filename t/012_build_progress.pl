# A build reports its phases and rows in pg_stat_progress_create_index.
use strict;
use warnings FATAL => 'all';

use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main', test_points => 1);
$node->create_points('points', 10_000);
$node->sql(<<~'SQL');
    CREATE FUNCTION gate(id bigint, p point3d) RETURNS point3d IMMUTABLE PARALLEL SAFE
    LANGUAGE plpgsql AS $$
    BEGIN
        IF id = 5000 THEN PERFORM pg_advisory_xact_lock(1); END IF;
        RETURN p;
    END $$;
    SQL

sub progress { return $node->sql("SELECT $_[0] FROM pg_stat_progress_create_index") }

my ($gate, $build) = ($node->session, $node->session);
for my $workers (0, 1) {
    $node->sql("ALTER TABLE points SET (parallel_workers = $workers)");
    $gate->sql('SELECT pg_advisory_lock(1)');
    $node->hold('page-written');
    $build->begin($node->at_point('page-written', 'pause')
          . 'CREATE INDEX ON points USING range3d (gate(id, p))');

    $build->wait_for_event('advisory');
    is( progress(
            'phase, tuples_done BETWEEN 1 AND 5000, blocks_done BETWEEN 1 AND blocks_total - 1'),
        'building index: scanning table|t|t',
        "halfway through the table, with $workers workers");

    $gate->sql('SELECT pg_advisory_unlock(1)');
    $build->wait_for_event('PgSleep');
    is(progress('phase, tuples_total'), 'building index: writing trees|10000',
        'then writing trees');

    $node->release('page-written');
    $build->result;
    is(progress('count(*)'), 0, 'then done');
}
$_->quit for $gate, $build;

done_testing();
