# A psql that stays connected. PostgreSQL's own background_psql differs between versions.
package Range3d::Session;

use strict;
use warnings FATAL => 'all';

use Carp;
use Digest::MD5 qw(md5_hex);
use IPC::Run;
use PostgreSQL::Test::Utils;
use Time::HiRes qw(usleep);

my ($start, $end) = qw(start-of-request end-of-request);

sub new {
    my ($class, $node, $database) = @_;
    my $self = bless { node => $node, in => '', out => '', err => '' }, $class;
    $self->{timeout} = IPC::Run::timeout($PostgreSQL::Test::Utils::timeout_default);
    $self->{psql} = IPC::Run::start(
        [ 'psql', '-XAtq', '-v', 'VERBOSITY=verbose', '-d', $node->connstr($database) ],
        \$self->{in}, \$self->{out}, \$self->{err}, $self->{timeout});
    $self->{pid} = $self->sql('SET client_min_messages = warning; SELECT pg_backend_pid()');
    return $self;
}

sub pid { return $_[0]{pid} }

# Sends the SQL without waiting for it.
sub begin {
    my ($self, $sql) = @_;
    $self->{timeout}->start;
    $self->{in} .= "\\echo $start\n$sql\n;\n\\echo $end\n\\warn $end\n";
    $self->{psql}->pump until $self->{out} =~ s/\A$start\n//;
    return;
}

# Waits for what was begun, and returns its output and its errors.
sub outcome {
    my ($self) = @_;
    $self->{timeout}->start;
    until ($self->{out} =~ /$end\n\z/ && $self->{err} =~ /$end\n\z/) {
        croak "psql has exited: $self->{err}" unless $self->{psql}->pumpable;
        $self->{psql}->pump;
    }
    my @outcome = map { s/\n?$end\n\z//r } @$self{qw(out err)};
    $self->{$_} = '' for qw(out err);
    return @outcome;
}

# Likewise, but dies on an error.
sub result {
    my ($self) = @_;
    my ($output, $error) = $self->outcome;
    croak $error if $error ne '';
    return $output;
}

sub sql {
    my ($self, $sql) = @_;
    $self->begin($sql);
    return $self->result;
}

sub error_of {
    my ($self, $sql) = @_;
    $self->begin($sql);
    return ($self->outcome)[1];
}

# Declares a cursor for one kind of scan of the whole table, and fetches some rows. The session
# must be in a transaction.
sub open_scan {
    my ($self, $table, $kind, $rows) = @_;
    $self->sql("CALL open_scan('$table', '$kind', everywhere())");
    $self->{fetched}{$kind} = $self->sql(qq{FETCH $rows FROM "$kind"});
    return;
}

# Fetches the rest, and returns the number and a hash of all the cursor's rows.
sub finish_scan {
    my ($self, $kind) = @_;
    my $rest = $self->sql(qq{FETCH ALL FROM "$kind"; CLOSE "$kind"});
    my @rows = sort split /\n/, delete($self->{fetched}{$kind}) . "\n$rest";
    return @rows . ' rows, hash ' . md5_hex(@rows);
}

# A wait_event of pg_stat_activity. Waiting for a run's lock is "tuple".
sub wait_for_event {
    my ($self, $event) = @_;
    $self->{node}
      ->wait_until("SELECT wait_event = '$event' FROM pg_stat_activity WHERE pid = $self->{pid}");
    return;
}

# Sets a soft resource limit of the backend, named as for prlimit(1). False where that cannot be.
sub limit {
    my ($self, $resource, $bytes) = @_;
    return eval { run_log([ 'prlimit', "--pid=$self->{pid}", "--$resource=$bytes:" ]) };
}

# The backend outlives psql, with its snapshot and its locks, so this waits for both.
sub quit {
    my ($self) = @_;
    $self->{timeout}->start;
    $self->{in} .= "\\q\n";
    $self->{psql}->finish;
    while (kill 0, $self->{pid}) {
        $self->{timeout}->check;
        usleep(2000);
    }
    return;
}

1;
