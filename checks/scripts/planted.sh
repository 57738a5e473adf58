# the tests catch a bug in each fast path of the standard cipher and of Gcm, on each back end

export CARGO_TARGET_DIR=$PWD/target/planted/build
flags=()

# caught BUG TESTS FILE SED_SCRIPT
caught() {
    planted_bug "$1" "$2::.*FAILED" "src/$3" "$4" \
        cargo test --locked --quiet --profile quick --no-default-features --features aead --test cipher \
        "${flags[@]}" "$2"
}

# The same for the wide back ends, which this CPU may lack: the unit tests have models of them.
caught_on_models() { planted_bug "$1" "modes::tests::$2.*FAILED" "src/$3" "$4" unit_tests "modes::tests::$2"; }

# loops_of BACK_END VECTOR_BYTES CATCHER TESTS_OF_BLOCKS
# The loops that every vector back end has, each broken only at one width.
loops_of() {
    for tests in "$4" counter; do
        $3 "$1: whole batches are skipped" "$tests" standard/vector/batch.rs \
            "s/self.groups::<[56], true>(batch);/if L::BYTES != $2 { & }/"
    done
    $3 "$1: the tag's mask has the wrong counter" gcm standard/vector/job.rs \
        "s/blocks_read: 0/blocks_read: u32::from(L::BYTES == $2)/"
    $3 "$1: whole runs are hashed with the wrong powers" gcm modes/gcm/hash.rs \
        "s/Self::RUN_LEN - start);/Self::RUN_LEN - start - 16 * usize::from(Self::VECTOR_LEN == $2));/"
}

for tests in blocks counter; do
    caught_on_models "vaes512: the pipeline's older stage repeats rounds" $tests standard/vector/batch.rs \
        's|older.step(ROUNDS / 2 + step|older.step(step|'
done
caught_on_models "vaes512: encryption hashes plaintext beside the rounds" gcm modes/gcm/fused.rs \
    's/Some(previous.into_out())/None/'
caught_on_models "vaes512: decryption hashes zeros beside the rounds" gcm modes/gcm/fused.rs \
    's/\.0, None, &mut hash/.0, Some(\&[0; 1024]), \&mut hash/'
loops_of vaes512 64 caught_on_models blocks
loops_of vaes256 32 caught_on_models blocks
loops_of aesni 16 caught backends

karatsuba=(gcm modes/gcm/hash.rs '/self.run.end_karatsuba();/d')
caught_on_models "vaes256: Karatsuba's middle term keeps the outer ones" "${karatsuba[@]}"
caught "aesni: the same" "${karatsuba[@]}"
caught "aesni: a head of four groups ends inside a block" gcm modes/gcm/fused.rs 's/^ *four_groups$/& - 1/'
caught "aesni: so does a head of five" gcm modes/gcm/fused.rs 's/^ *five_groups$/& - 1/'
caught "a wrong tag leaves plaintext" gcm modes/gcm/keyed.rs 's/authentic != decrypted/authentic \& !decrypted/'

caught "portable: batches always encrypt" backends standard/portable/mod.rs \
    's/sliced::run::<ENCRYPT,/sliced::run::<true,/'
caught "portable: a half-full group swaps its key words" backends standard/portable/sliced.rs \
    's/zip(\*q1, q0, merge)/zip(*q0, q1, merge)/'
caught "portable: the mask is not taken from its batch" gcm standard/portable/mod.rs '/\*mask = keystream\[0\];/d'
caught "portable: associated data is not hashed" gcm modes/gcm/keyed.rs \
    's/\[message.associated_data, ciphertext,/[ciphertext,/'

use_aarch64
flags=(--target aarch64-unknown-linux-gnu)
loops_of armv8 16 caught backends
