# Whatever reads a damaged page raises index_corrupted, and REINDEX mends the index.
use strict;
use warnings FATAL => 'all';

use Range3d::IndexFile;
use Range3d::Node;
use Test::More;

srand 1;
my $node = Range3d::Node->launch('main', no_data_checksums => 1, conf => <<~'CONF');
    range3d.background_merge = off
    CONF

my @scans = qw(bitmap plain index-only distance);
my %work = (
    (map { $_ => "SELECT scan_digest('TABLE', '$_', everywhere())" } @scans),
    verify => "SELECT range3d_verify('TABLE_idx')",
    vacuum => 'VACUUM TABLE',

    # Enough to merge the run.
    insert => "SELECT add_points('TABLE', 17000)",
    compact => "SELECT range3d_compact('TABLE_idx')");
my @all_work = (@scans, qw(verify vacuum insert compact));

my %targets = (
    metapage => sub { Range3d::IndexFile::META_BLOCK },
    'map page' => sub { Range3d::IndexFile::MAP_BLOCK },
    'buffer page' => sub { $_[0]->blocks_of(($_[0]->slots)[0], 'buffer') },
    'run header' => sub { $_[0]->blocks_of(($_[0]->slots)[-1], 'header') },
    'directory page' => sub { $_[0]->blocks_of(($_[0]->slots)[-1], 'directory') },
    'data page' => sub { ($_[0]->blocks_of(($_[0]->slots)[-1], 'data'))[3] });
my %damages = (
    zeroed => sub { $_[0]->zero_page($_[1]) },
    garbage => sub { $_[0]->scramble_page($_[1], stamp => 1) },
    'garbage under its stamp' => sub { $_[0]->scramble_page($_[1]) },
    "another run's stamp" => sub { $_[0]->add($_[0]->stamp($_[1]), 'run', 1) });

# Each does its damage and returns a pattern for the block to be named.
my %cases = (
    'empty file' => sub { $_[0]->truncate_to(0); 0 },
    'file cut short' => sub { $_[0]->truncate_to(5); '\d+' },
    'unknown format version' => sub { $_[0]->add($_[0]->meta, 'version', 1); 0 },
    'wrong count of runs' => sub { $_[0]->set($_[0]->meta, 'run_count', 1000); 0 },
    'run id from the future' => sub { $_[0]->set($_[0]->meta, 'next_run', 1); 0 },
    'run in an unknown state' => sub { $_[0]->set(($_[0]->slots)[-1], 'state', 9); 0 },
    'run amid an extent' => sub { $_[0]->add(($_[0]->slots)[-1], 'first_block', 1); 0 },
    'count of nodes beyond the run' => sub {
        my $header = $_[0]->run_header(($_[0]->slots)[-1]);
        $_[0]->set($header, 'nodes', 1 << 50);
        $header->{block};
    },
    'root past the end of the file' =>
      sub { $_[0]->set($_[0]->root_link(($_[0]->slots)[-1]), 'page', 99_999); 99_999 });
for my $target (keys %targets) {
    for my $damage (keys %damages) {
        $cases{"$target, $damage"} = sub {
            my ($block) = $targets{$target}->(@_);
            $damages{$damage}->(@_, $block);
            return $block;
        };
    }
}

# A table for each case saves a restart for each.
my @names = sort keys %cases;
my %tables = map { $names[$_] => "points_$_" } 0 .. $#names;
my (@files, %blocks);
for my $name (@names) {
    my $table = $tables{$name};
    $node->create_points($table, 3000);
    $node->sql("SELECT add_points('$table', 200); DELETE FROM $table WHERE id % 10 = 0");
    push @files, Range3d::IndexFile->new($node, "${table}_idx");
    $blocks{$name} = $cases{$name}->($files[-1]);
}
$node->stop;
$_->save for @files;
$node->start;

# One session throughout: a crash, or a lock left behind, would stop it.
my $session = $node->session;
for my $name (@names) {
    my $table = $tables{$name};
    for my $work (@all_work) {
        my $error = $session->error_of($work{$work} =~ s/TABLE/$table/r);
        if ($name =~ /^map page/ && grep { $_ eq $work } @scans) {
            is($error, '', "$name: the $work scan does not need the map");
            next;
        }

        # VACUUM finds data pages by their stamps, so it knows only which run lacks one.
        my $block = $error =~ /run has lost data pages/ ? '\d+' : $blocks{$name};
        like($error,
            qr/^[^\n]*XX002: index "${table}_idx" [^\n]* at block $block\b.*HINT: .*REINDEX/s,
            "$name: $work");
    }
    is($session->error_of("REINDEX INDEX ${table}_idx; CALL check_index('$table')"),
        '', "$name: REINDEX mends it");
}
$session->quit;

done_testing();
