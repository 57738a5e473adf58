# each fuzz target for ten minutes or FUZZ_SECONDS, after it has found a planted bug

needs g++

# libFuzzer also saves slow inputs, but their names do not start with `crash`.
crash='Test unit written to .*/crash-'
planted_bug "bytes after the last chunk are ignored" "$crash" \
    src/file/chunk.rs 's/Some(end) => Err(Error::Extended { end })/Some(_) => Ok(())/' \
    ../fuzz/run encrypted_file 600
planted_bug "an element above 255 panics" "$crash" \
    src/permutation/file/read.rs 's/element(signed.unsigned_abs(), radix)/element(u8::try_from(signed.abs()).unwrap().into(), radix)/' \
    ../fuzz/run psi_file 600
planted_bug "an error echoes control codes" "$crash" \
    src/vectors/syntax.rs 's/name.escape_debug()/name/' \
    ../fuzz/run vectors 600
[[ ${PLANTED-} != patterns ]] || return 0
for target in encrypted_file psi_file vectors; do ../fuzz/run $target "${FUZZ_SECONDS:-600}"; done
