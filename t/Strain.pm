# For the tests that strain the extension with the samples and the targets in tests/fuzz/.
package Strain;

use strict;
use warnings;
use Exporter 'import';
use TestNode;

our @EXPORT = qw(start_capped_node add_postgis run_fuzz_file);

# Starts a server whose processes cannot map more than 1 GB.
# AddressSanitizer maps terabytes, and is given a limit of its own.
sub start_capped_node
{
	my ($name) = @_;
	my $node = start_node($name, conf => "jit = off\nclient_min_messages = error");

	if (!$ENV{SANITIZE} && $^O eq 'linux')
	{
		system('prlimit', "--pid=$node->{_pid}", '--as=' . 2**30) == 0 or die 'prlimit failed';
	}
	return $node;
}

# Adds spatiotemporal_postgis where PostGIS is installed, and says whether it is.
sub add_postgis
{
	my ($node) = @_;

	return 0 unless has_extension($node, 'postgis');
	$node->safe_psql('postgres', 'CREATE EXTENSION spatiotemporal_postgis SCHEMA public CASCADE');
	return 1;
}

sub run_fuzz_file
{
	my ($node, $file) = @_;

	$node->safe_psql('postgres', "\\set library '$ENV{FUZZER}'\n\\i tests/fuzz/$file");
	return;
}

1;
