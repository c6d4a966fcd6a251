# The SQL examples of the manual.
package Range3d::Manual;

use strict;
use warnings FATAL => 'all';

use Exporter 'import';
use PostgreSQL::Test::Utils;

our @EXPORT_OK = qw(sql_blocks);

# A page's fenced SQL blocks, in order. A block's tag is what follows "```sql" on its first line.
sub sql_blocks {
    my ($page) = @_;
    my $text = slurp_file($page);
    my @blocks;
    while ($text =~ /^( *)```sql\b *([^\n]*)\n(.*?)^\1```/msg) {
        push @blocks, { tag => $2, sql => $3 };
    }
    return @blocks;
}

1;
