# Starts a server that has the extension. Autovacuum is off unless a test asks for it, since it
# changes plans and takes locks at moments of its own choosing.
package TestNode;

use strict;
use warnings;
use Exporter 'import';
use PostgreSQL::Test::Cluster;

our @EXPORT = qw(start_node has_extension);

# start_node(name, conf => "settings", version => "of the extension", install_path => "of another server",
#            any option of PostgreSQL::Test::Cluster::init)
sub start_node
{
	my ($name, %options) = @_;
	my $conf = delete $options{conf} // '';
	my $version = delete $options{version};
	my $node = PostgreSQL::Test::Cluster->new($name, install_path => delete $options{install_path});

	$options{extra} = [ '--encoding=UTF8', '--no-locale', @{ $options{extra} // [] } ];

	# The server may be of a later version than PostgreSQL::Test::Cluster.
	push @{ $options{extra} }, '--no-data-checksums' if $options{no_data_checksums} && $node->pg_version >= 18;
	$node->init(%options);
	$node->append_conf('postgresql.conf',
		"timezone = 'UTC'\nlog_statement = none\nshared_buffers = 32MB\nautovacuum = off\n$conf");
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION spatiotemporal' . ($version ? " VERSION '$version'" : ''));
	return $node;
}

sub has_extension
{
	my ($node, $name) = @_;
	return $node->safe_psql('postgres',
		"SELECT count(*) FROM pg_available_extensions WHERE name = '$name'");
}

1;
