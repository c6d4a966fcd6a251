# Runs the SQL of each page of the manual: its blocks in order, in one session of a fresh database.
#
# A block opts out by any word after the fence's language, as in "```sql untested". Markdown does
# not show that word. The extension is there already, unless the page itself creates it.
use strict;
use warnings FATAL => 'all';

use Range3d::Database qw(missing_extensions);
use Range3d::Manual qw(sql_blocks);
use Range3d::Node;
use Test::More;

my $node = Range3d::Node->launch('main');

for my $page (glob '*.md docs/*.md') {
    my $sql = join "\n", map { $_->{sql} } grep { $_->{tag} eq '' } sql_blocks($page);
    next if $sql eq '';
    my @extensions = $sql =~ /^ *CREATE EXTENSION (?:IF NOT EXISTS )?(\w+)/mg;
  SKIP: {
        my @missing = missing_extensions($node, map { ($_, /^range3d_(\w+)/) } @extensions);
        skip "$page needs @missing", 1 if @missing;

        $node->sql('DROP DATABASE IF EXISTS page WITH (FORCE); CREATE DATABASE page');
        $node->safe_psql('page', 'CREATE EXTENSION range3d') unless grep { $_ eq 'range3d' } @extensions;
        my ($status, undef, $messages) = $node->psql('page', $sql, extra_params => ['--echo-errors']);
        is($status, 0, $page) or diag $messages;
    }
}

done_testing();
