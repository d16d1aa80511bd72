# A released install script never changes, and none is installed without a record of its digest.
use strict;
use warnings FATAL => 'all';

use Digest::SHA qw(sha256_hex);
use File::Basename qw(basename);
use PostgreSQL::Test::Utils;
use Test::More;

my %released = reverse map { split " ", slurp_file($_) } glob 't/fixtures/*/scripts.sha256';
my %installed = map { basename($_) => sha256_hex(slurp_file($_)) } glob "$ENV{STAGED_SCRIPTS}/*.sql";

ok(exists $installed{'spatiotemporal--1.0.sql'}, 'the first release can still be installed');
is_deeply(\%installed, \%released, 'the scripts are the released ones')
  or diag('Put a change of the SQL into a new update script: see docs/architecture.md.');

done_testing();
