# The tests of archive.pl on a ring of partitions, which the feed goes round many times. Some of its
# steps last longer than a span.
use strict;
use warnings;
use TestNode;

our $PARTITIONS = q{, time_slot => '25 min', partitions => 5};
require './t/archive.pl';
