# shellcheck shell=bash
# The sanitizer mode of the sandbox, which SANITIZE=1 turns on. The server is the ordinary one,
# with AddressSanitizer's runtime preloaded. The library is built apart, in build/sanitize.

# Builds from a copy of the sources that keeps their times, so only what changed is compiled.
stage_sanitized_build() {
	local build=$ROOT/build/sanitize
	mkdir -p "$build"
	find "$build" -name '*.[ch]' -delete -o -name '*.sql' -delete
	tar -C "$ROOT" -c --exclude='*.[od]' --exclude='*.so' Makefile bin releases src \
		scripts/join-sql scripts/lib/toolchain tests/fuzz spatiotemporal{,_postgis}.control |
		tar -C "$build" -x
	[ ! -d "$ROOT/build/viewer" ] || { mkdir -p "$build/build" && cp -r "$ROOT/build/viewer" "$build/build/"; }
	make -s -C "$build" -f Makefile -f tests/fuzz/sanitize.mk -j"$(nproc)" install \
		PG_CONFIG="$PG_CONFIG" DESTDIR="$SANDBOX/stage" >&2
	gcc -shared -fPIC -Wl,-z,initfirst -o "$SANDBOX/preload.so" "$ROOT/tests/fuzz/preload.c"

	# The fences around locals make frames several times larger.
	echo "max_stack_depth = 7MB" >>"$SANDBOX/extension.conf"

	# The server frees nothing at exit, and measures its stack by the addresses of locals.
	# shellcheck disable=SC2034
	SERVER_ENVIRONMENT=("LD_PRELOAD=$(gcc -print-file-name=libasan.so):$SANDBOX/preload.so" SANITIZE=1
		"ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0:quarantine_size_mb=16:\
malloc_context_size=6:allocator_may_return_null=1:max_allocation_size_mb=2048:\
hard_rss_limit_mb=3072"
		UBSAN_OPTIONS=print_stacktrace=1)
}

# Prints the sanitizers' reports in the log on its input, and fails if there are any.
check_sanitizer_reports() {
	! grep -ahE -A 12 'runtime error: |ERROR: AddressSanitizer'
}

# Builds the fuzzer's module, and sets FUZZER to a copy that the server can read.
stage_fuzzer() {
	FUZZER=$SANDBOX/fuzzer.so
	make -s -C "$ROOT/tests/fuzz" PG_CONFIG="$PG_CONFIG" >&2
	cp "$ROOT/tests/fuzz/fuzzer.so" "$FUZZER"
}
