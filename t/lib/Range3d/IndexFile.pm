# The bytes of an index on disk, for tests that inspect or damage it. No other test file knows a
# layout. Assumes 8 KB pages without checksums.
package Range3d::IndexFile;

use strict;
use warnings FATAL => 'all';

use Carp;
use PostgreSQL::Test::Utils;

use constant {
    PAGE_BYTES => 8192,
    CONTENTS => 24,
    STAMP => 8184,
    META_BLOCK => 0,
    MAP_BLOCK => 1,
    EXTENT_PAGES => 16,
    META_HEADER_BYTES => 32,
    SLOT_BYTES => 40,
    OWNER_BYTES => 8,
    NODE_HEADER_BYTES => 8,
    LINK_BYTES => 56,
    ENTRY_BYTES => 32, };

# Each field's offset in its structure, and its format for pack().
my %layouts = (
    page => { lower => [ 12, 'S' ] },
    stamp => { run => [ 0, 'L' ], kind => [ 4, 'C' ] },
    meta => {
        magic => [ 0, 'L' ],
        version => [ 4, 'L' ],
        next_run => [ 8, 'L' ],
        map_pages => [ 12, 'L' ],
        run_count => [ 24, 'L' ], },
    slot => {
        id => [ 0, 'L' ],
        first_block => [ 4, 'L' ],
        pages => [ 8, 'L' ],
        entries => [ 16, 'Q' ],
        dead_entries => [ 24, 'Q' ],
        state => [ 32, 'C' ], },
    owner => { run => [ 0, 'L' ] },
    run => { nodes => [ 64, 'Q' ] },
    node => { links => [ 0, 'S' ], keys => [ 2, 'S' ] },
    link => {
        low_x => [ 0, 'Q' ],
        high_x => [ 24, 'Q' ],
        page => [ 48, 'L' ],
        offset => [ 52, 'S' ],
        kind => [ 54, 'C' ],
        height => [ 55, 'C' ], },
    key => { value => [ 0, 'Q' ] },
    data => { count => [ 0, 'S' ], layer => [ 2, 'C' ], dead_marks => [ 88, 'Q' ] },
    entry => { x => [ 0, 'Q' ], row => [ 24, 'Q' ] },);
my %page_kinds = (header => 1, directory => 2, data => 3, buffer => 18);
my %node_kinds = (data => 1, small_set => 2, priority => 3, z => 4, y => 5);

# Reads the index as it is now.
sub new {
    my ($class, $node, $index) = @_;
    my $path = $node->sql("CHECKPOINT; SELECT pg_relation_filepath('$index')");
    $path = $node->data_dir . "/$path";
    return bless { path => $path, bytes => slurp_file($path) }, $class;
}

sub copy { my ($self) = @_; return bless {%$self}, ref $self }

# The server must be stopped.
sub save {
    my ($self) = @_;
    open my $file, '>:raw', $self->{path} or croak "$self->{path}: $!";
    print $file $self->{bytes};
    close $file or croak "$self->{path}: $!";
    return;
}

sub blocks { my ($self) = @_; return length($self->{bytes}) / PAGE_BYTES }

sub truncate_to {
    my ($self, $blocks) = @_;
    $self->{bytes} = substr $self->{bytes}, 0, $blocks * PAGE_BYTES;
    return;
}

sub zero_page {
    my ($self, $block) = @_;
    substr $self->{bytes}, $block * PAGE_BYTES, PAGE_BYTES, "\0" x PAGE_BYTES;
    return;
}

# Spares the page's header, which PostgreSQL checks itself, and unless told otherwise its stamp.
sub scramble_page {
    my ($self, $block, %options) = @_;
    my $length = ($options{stamp} ? PAGE_BYTES : STAMP) - CONTENTS;
    substr $self->{bytes}, $block * PAGE_BYTES + CONTENTS, $length,
      pack 'C*', map { rand 256 } 1 .. $length;
    return;
}

# A place is a structure in the file. The methods below find places; get() and set() use them.
sub _place {
    my ($layout, $block, $offset) = @_;
    return { layout => $layouts{$layout}, block => $block, offset => $offset };
}

sub _field {
    my ($place, $name) = @_;
    my ($offset, $format) = @{ $place->{layout}{$name} or croak "no field $name" };
    return ($place->{block} * PAGE_BYTES + $place->{offset} + $offset,
        length pack($format, 0), $format);
}

sub get {
    my ($self, $place, $name) = @_;
    my ($at, $length, $format) = _field($place, $name);
    return scalar unpack $format, substr $self->{bytes}, $at, $length;
}

sub set {
    my ($self, $place, $name, $value) = @_;
    my ($at, $length, $format) = _field($place, $name);
    substr $self->{bytes}, $at, $length, pack $format, $value;
    return;
}

sub add {
    my ($self, $place, $name, $amount) = @_;
    return $self->set($place, $name, $self->get($place, $name) + $amount);
}

sub stamp { return _place('stamp', $_[1], STAMP) }
sub data_page { return _place('data', $_[1], CONTENTS) }
sub first_entry { return _place('entry', $_[1], CONTENTS) }
sub meta { return _place('meta', META_BLOCK, CONTENTS) }

sub drop_last_entry {
    my ($self, $buffer_block) = @_;
    return $self->add(_place('page', $buffer_block, 0), 'lower', -ENTRY_BYTES);
}

# The open buffer's comes first and the largest run's last.
sub slots {
    my ($self) = @_;
    return
      map { _place('slot', META_BLOCK, CONTENTS + META_HEADER_BYTES + $_ * SLOT_BYTES) }
      0 .. $self->get($self->meta, 'run_count') - 1;
}

# In the first map page, which covers about 128 MB.
sub owner_of {
    my ($self, $block) = @_;
    my $extent = int(($block - MAP_BLOCK - 1) / EXTENT_PAGES);
    return _place('owner', MAP_BLOCK, CONTENTS + $extent * OWNER_BYTES);
}

# How many extents belong to runs that the metapage does not list.
sub orphaned_extents {
    my ($self) = @_;
    my %accounted = map { $_ => 1 } 0, map { $self->get($_, 'id') } $self->slots;
    return scalar grep { !$accounted{ $self->get($self->owner_of($_), 'run') } }
      map { MAP_BLOCK + 1 + $_ * EXTENT_PAGES } 0 .. (STAMP - CONTENTS) / OWNER_BYTES - 1;
}

# The blocks of one kind in a slot's run.
sub blocks_of {
    my ($self, $slot, $kind) = @_;
    my $run = $self->get($slot, 'id');
    return grep {
             $self->get($self->stamp($_), 'run') == $run
          && $self->get($self->stamp($_), 'kind') == $page_kinds{$kind}
    } 0 .. $self->blocks - 1;
}

# A layer is a number, or "priority" for the priority sets.
sub layer_blocks {
    my ($self, $slot, $layer) = @_;
    $layer = 0xFF if $layer eq 'priority';
    return
      grep { $self->get($self->data_page($_), 'layer') == $layer } $self->blocks_of($slot, 'data');
}

sub run_header {
    my ($self, $slot) = @_;
    return _place('run', $self->get($slot, 'first_block'), CONTENTS);
}

sub root_link {
    my ($self, $slot) = @_;
    return _place('link', $self->get($slot, 'first_block'), CONTENTS);
}

sub leads_to_data {
    my ($self, $link) = @_;
    return $self->get($link, 'kind') == $node_kinds{data};
}

# The links and the keys of the node that a link leads to.
sub node_below {
    my ($self, $link) = @_;
    my ($block, $at) = ($self->get($link, 'page'), CONTENTS + 8 * $self->get($link, 'offset'));
    my ($links, $keys) = map { $self->get(_place('node', $block, $at), $_) } qw(links keys);
    $at += NODE_HEADER_BYTES;
    return {
        block => $block,
        links => [ map { _place('link', $block, $at + $_ * LINK_BYTES) } 0 .. $links - 1 ],
        keys =>
          [ map { _place('key', $block, $at + $links * LINK_BYTES + 8 * $_) } 0 .. $keys - 1 ], };
}

# The nodes of one kind in a slot's run, breadth first.
sub nodes_of {
    my ($self, $slot, $kind) = @_;
    my @nodes;
    for (my @links = $self->root_link($slot); my $link = shift @links;) {
        next if $self->get($link, 'kind') <= $node_kinds{data};
        my $node = $self->node_below($link);
        push @nodes, $node if $self->get($link, 'kind') == $node_kinds{$kind};
        push @links, @{ $node->{links} };
    }
    return @nodes;
}

1;
