"""One module for each benchmark; each has a function run(bench)."""
