# A released script never changes, and every one of them is installed. That includes the current
# version's once they are frozen, although they are still joined from src/.
use strict;
use warnings FATAL => 'all';

use Digest::SHA qw(sha256_hex);
use File::Basename qw(basename);
use PostgreSQL::Test::Utils;
use Test::More;

sub digests
{
	return { map { basename($_) => sha256_hex(slurp_file($_)) } @_ };
}

my %recorded = reverse split ' ', slurp_file('releases/SHA256SUMS');
my %versions = slurp_file('Makefile') =~ /^(EXTVERSION|LAST_RELEASE) = (.*)$/mg;
my %commits = split ' ', slurp_file('releases/COMMITS');
my $installed = digests(glob "'$ENV{STAGED_SCRIPTS}/spatiotemporal*.sql'");

for my $version (sort keys %{ { %commits, '1.0' => 1, $versions{LAST_RELEASE} => 1 } })
{
	ok($recorded{"spatiotemporal--$version.sql"} && $commits{$version} && -d "t/fixtures/$version",
		"release $version has its scripts, its commit and its fixtures")
	  or diag('See docs/internals/releasing.md.');
}

is_deeply(digests(glob 'releases/*.sql'), \%recorded, 'releases/ holds the released scripts')
  or diag('Restore releases/. A change of the SQL goes into src/: see docs/internals/releasing.md.');

my @changed = grep { ($installed->{$_} // '') ne $recorded{$_} } sort keys %recorded;
is("@changed", '', 'they are installed as they were released') or diag(<<"ADVICE");
Version $versions{EXTVERSION} is frozen, so the .sql files in src/ must not change under that number. Undo the
change, or make it in a new version: see "Beginning the next version" in docs/internals/releasing.md.
ADVICE

done_testing();
