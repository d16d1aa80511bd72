# Reads the examples of a Markdown page.
package Manual;

use strict;
use warnings;
use Exporter 'import';
use PostgreSQL::Test::Utils;

our @EXPORT = qw(examples_of);

# Each block of SQL: {line, heading, sql, table}. The table is psql's output, if shown right below.
sub examples_of
{
	my ($page) = @_;
	my $text = slurp_file($page);
	my @examples;

	while ($text =~ /^ *```sql\n(.*?)^ *```\n(?:\s*^```text\n(.*?)^```$)?/msg)
	{
		my ($before, $sql, $shown) = (substr($text, 0, $-[0]), $1, $2 // '');
		push @examples,
		  {
			line => 1 + ($before =~ tr/\n//),
			heading => ($before =~ /^#+ (.*)$/mg)[-1] // '',
			sql => $sql,
			table => $shown =~ /\A.*\n-[-+]+\n/ ? $shown : undef
		  };
	}
	return @examples;
}

1;
