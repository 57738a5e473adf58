# the tests catch a bug in each fast path of the standard cipher and of Gcm, on each back end

export CARGO_TARGET_DIR=$PWD/target/planted/build
flags=()

# caught BUG TESTS FILE SED_SCRIPT
caught() {
    control "$1" "$2::.*FAILED" "src/$3" "$4" \
        cargo test --locked --quiet --profile quick --no-default-features --features aead --test cipher \
        "${flags[@]}" "$2"
}

# The loops that every vector back end has, broken only where a vector has $2 bytes.
loops_of() {
    for tests in backends counter; do
        caught "$1: whole batches are skipped" $tests standard/vector/batch.rs \
            "s/self.groups::<[56], true>(batch);/if L::BYTES != $2 { & }/"
    done
    caught "$1: the tag's mask has the wrong counter" gcm standard/vector/job.rs \
        "s/blocks_read: 0/blocks_read: u32::from(L::BYTES == $2)/"
    caught "$1: whole runs are hashed with the wrong powers" gcm modes/gcm/hash.rs \
        "s/Self::RUN_LEN - start);/Self::RUN_LEN - start - 16 * usize::from(Self::VECTOR_LEN == $2));/"
}

for tests in backends counter; do
    caught "vaes512: the pipeline's older stage repeats rounds" $tests standard/vector/batch.rs \
        's|older.step(ROUNDS / 2 + step|older.step(step|'
done
caught "vaes512: encryption hashes plaintext beside the rounds" gcm modes/gcm/fused.rs \
    's/Some(previous.into_out())/None/'
caught "vaes512: decryption hashes zeros beside the rounds" gcm modes/gcm/fused.rs \
    's/\.0, None, &mut hash/.0, Some(\&[0; 1024]), \&mut hash/'
loops_of vaes512 64
loops_of vaes256 32
loops_of aesni 16
caught "a wrong tag leaves plaintext" gcm modes/gcm/keyed.rs 's/authentic != decrypted/authentic \& !decrypted/'
caught "portable: batches always encrypt" backends standard/portable/mod.rs \
    's/all_rounds::<ENCRYPT, _>/all_rounds::<true, _>/'
caught "portable: associated data is not hashed" gcm modes/gcm/keyed.rs \
    '/update_padded(message.associated_data)/d'

use_cross_compiler
flags=(-Zbuild-std --target aarch64-unknown-linux-gnu)
loops_of armv8 16
