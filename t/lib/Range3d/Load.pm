# Concurrent inserts, updates, deletes, rollbacks, VACUUMs, merges and checked scans of the table
# "points", run by pgbench. The table keeps about the size that it starts with.
package Range3d::Load;

use strict;
use warnings FATAL => 'all';

use Carp;
use IPC::Run;
use PostgreSQL::Test::Utils;

our $rows = 40_000;

# Rows with ids beyond the sequence are left alone.
my $some_rows = <<~'SQL';
    SELECT id FROM points
    WHERE id BETWEEN (SELECT last_value - :age FROM points_id_seq)
                 AND (SELECT last_value FROM points_id_seq)
    ORDER BY id LIMIT 300 FOR UPDATE SKIP LOCKED
    SQL
my $old_rows = <<~"SQL";
    SELECT id FROM points WHERE id <= (SELECT last_value FROM points_id_seq) - $rows
    FOR UPDATE SKIP LOCKED
    SQL
my $age = "\\set age random(1, $rows)\n";

# Each with its weight.
my %scripts = (
    insert => [ 12, "SELECT add_points('points', 500)" ],
    rollback => [ 2, "BEGIN; SELECT add_points('points', 500); ROLLBACK" ],
    update => [ 6, $age . "UPDATE points SET p = random_point() WHERE id IN ($some_rows)" ],
    delete => [ 2, $age . "DELETE FROM points WHERE id IN ($some_rows)" ],
    expire => [ 4, "DELETE FROM points WHERE id = ANY (ARRAY($old_rows))" ],
    vacuum => [ 2, 'VACUUM (INDEX_CLEANUP ON, SKIP_LOCKED, TRUNCATE OFF) points' ],
    compact => [ 1, "SELECT range3d_compact('points_idx')" ],
    verify => [ 1, "SELECT range3d_verify('points_idx', true)" ],
    scan => [ 2, <<~'SQL' ]);
        \set box random(0, 9)
        BEGIN ISOLATION LEVEL REPEATABLE READ;
        SELECT box FROM boxes OFFSET :box LIMIT 1 \gset
        CALL check_scans('points', ':box');
        COMMIT
        SQL

sub create_table {
    my ($class, $node, %options) = @_;
    $node->create_points('points', $rows, %options);
    $node->sql('CREATE INDEX ON points (id); ANALYZE points');
    return;
}

# Runs all scripts but those named in "without".
sub start {
    my ($class, $node, %options) = @_;
    my $self = bless { node => $node, out => '', err => '' }, $class;
    my %chosen = %scripts;
    delete @chosen{ @{ $options{without} // [] } };

    my @command = qw(pgbench --no-vacuum --client=4 --time=3600);
    for my $name (sort keys %chosen) {
        my ($weight, $sql) = @{ $chosen{$name} };
        my $file = $node->basedir . "/$name.pgbench";
        append_to_file($file, $sql) unless -e $file;
        push @command, "--file=$file\@$weight";
    }
    $self->{pgbench} = IPC::Run::start([ @command, $node->connstr('postgres') ],
        \undef, \$self->{out}, \$self->{err});
    $self->wait_for_inserts(1);
    return $self;
}

sub inserts {
    my ($self) = @_;
    return $self->{node}->sql('SELECT last_value FROM points_id_seq');
}

sub wait_for_inserts {
    my ($self, $count) = @_;
    my $goal = $self->inserts + $count;
    $self->{node}->poll_query_until('postgres', "SELECT last_value >= $goal FROM points_id_seq")
      or croak 'the load has stalled: ' . $self->stop;
    return;
}

# Returns the errors that the clients met, other than losing their server.
sub stop {
    my ($self) = @_;

    # That is how pgbench learns that its time is up.
    $self->{pgbench}->signal('ALRM');
    $self->{pgbench}->finish;
    return join "\n", grep { /ERROR|syntax|invalid/ } split /\n/, $self->{err};
}

1;
