# the tests catch a bug in each fast path of your own Ψ, on each back end

export CARGO_TARGET_DIR=$PWD/target/planted/build
# Tests, by the Ψ that they run.
sparse=the_sparse_default chains=random_psi_in_chains kernel=standard_psi::the_kernel

# caught BUG TEST FILE SED_SCRIPT
caught() {
    planted_bug "$1" "custom::$2.*FAILED" "src/$3" "$4" \
        cargo test --locked --quiet --no-default-features --features alloc --test cipher "custom::$2"
}

# The same for what no public call reaches on this CPU, or with any Ψ of the tests. The unit tests have
# models of the wide back ends.
caught_inside() { planted_bug "$1" "engine::tests::.*FAILED" "src/$2" "$3" unit_tests engine; }

# The paths that every vector back end has, broken only where a vector has $2 bytes.
paths_of() {
    local here="L::BYTES == $2"
    caught_inside "$1: wide planes skip a row of each tile" custom/engine/planes.rs \
        "0,/for row in rows/s//for row in \&rows[usize::from($here \&\& WIDTH > 1)..]/"
    caught_inside "$1: narrow planes skip a look-up's addend" custom/engine/planes.rs \
        "s/for slot in addends/for slot in addends.iter().skip(usize::from($here \&\& WIDTH == 1))/"
    caught_inside "$1: one block skips a term" custom/engine/one_block.rs \
        "s/for term in &layer.terms/&[usize::from($here)..]/"
    caught_inside "$1: a large table skips every other page" custom/engine/pages.rs \
        "s/pages.iter().enumerate()/&.step_by(1 + usize::from($here))/"
}

# fails_self_test CPU_FLAG BUG SED_SCRIPT
# A wrong operation switches its back end off. No model stands in for the real instructions here.
fails_self_test() {
    [[ ${PLANTED-} == patterns ]] || grep -qw "$1" /proc/cpuinfo || { echo "left out, without $1: $2" && return; }
    planted_bug "$2" 'failed the self-test' src/backend/look_up/x86.rs "$3" unit_tests this_cpu_passes
}

paths_of vaes512 64
paths_of vaes256 32
paths_of aesni 16
caught "planes: columns lose their constant" $chains custom/engine/planes.rs \
    's/= add_constant(l, sums, row.constant);$/= if size_of_val(\&row.maps) < 64 { sums } else { add_constant(l, sums, row.constant) };/'
fails_self_test avx512vbmi "vaes512: the lanes of 32-byte blocks are mixed up" \
    's/epi64(0, 1, 8, 9, 4, 5, 12, 13)/epi64(0, 1, 4, 5, 8, 9, 12, 13)/'
fails_self_test gfni "vaes256: GFNI adds a constant" \
    's/_mm256_gf2p8affine_epi64_epi8::<0>/_mm256_gf2p8affine_epi64_epi8::<1>/'
fails_self_test vaes "vaes256 without GFNI: F reduces by the wrong polynomial" \
    's/_mm256_set1_epi8(0x1b)/_mm256_set1_epi8(0x1d)/'
caught "portable: a scan misses half the table" $sparse custom/engine/portable.rs \
    's/of_16(16)/of_16(0)/'
caught "portable: F on many words leaves out q" $sparse custom/engine/sliced.rs 's/|i| q\[i % 2\]/|i| q[i % 2] \& 0/'
caught "portable: F on few words takes p for q" $sparse custom/engine/round_function.rs \
    's/p\[i % 2\], q\[i % 2\]/p[i % 2], p[i % 2]/'
caught "vartime: an index takes only its first run of bits" $chains custom/engine/vartime.rs \
    's/look_up(&step.runs)/look_up(\&step.runs[..1])/'
caught_inside "a layer reads a plane that it overwrites" custom/compile/schedule.rs \
    's/is_stable && has_room/has_room/'
caught_inside "a layer's reads use up the spare planes" custom/compile/schedule.rs \
    's/is_stable && has_room/is_stable/'

# The standard Ψ: each part of the proof that recognises it, and then the kernel's shortened rounds.
caught "recognition skips the tables on input bytes" standard_psi::a_psi_that custom/compile/recognise.rs \
    's/derivative == \[0; 256\]/start == 0/'
caught "recognition skips the tables on the scratch" standard_psi::large_tables custom/compile/recognise.rs \
    's/1u64 << vectors.len()/1u64/'
caught "a second pass of sixteen rounds reads the input again" $kernel standard/any_rounds.rs \
    '/blocks = blocks.into_out()/d'
caught "vectors: whole batches run a round less" $kernel standard/vector/shortened.rs \
    's/runner, rounds, batch/runner, rounds.saturating_sub(1), batch/'
caught "vectors: the groups after them do" $kernel standard/vector/shortened.rs \
    's/runner, rounds, (/runner, rounds.saturating_sub(1), (/'
caught "portable: a batch keeps its last Ψ" $kernel standard/portable/mod.rs \
    's/rounds, undo_psi, batch/rounds, false, batch/'
caught "portable: a lone block does" $kernel standard/portable/mod.rs \
    's/rounds, undo_psi, block\./rounds, false, block./'

use_aarch64
planted_bug "armv8: decryption skips one of an odd number of rounds" "custom::$kernel.*FAILED" \
    src/standard/round/mod.rs '/self.step(first,/d' \
    cipher_tests armv8,portable --target aarch64-unknown-linux-gnu \
    --no-default-features --features alloc $kernel
fails_self_test_on_arm() {
    planted_bug "$1" 'the_expected_back_ends.*FAILED' src/backend/look_up/armv8.rs "$2" \
        cipher_tests armv8,portable --target aarch64-unknown-linux-gnu \
        --no-default-features --features alloc the_expected_back_ends
}
fails_self_test_on_arm "armv8: a look-up misses a quarter of the table" 's/\[0, 64, 128, 192\]/[0, 64, 128]/'
fails_self_test_on_arm "armv8: linear maps take the wrong high nibble" 's/vshrq_n_u8::<4>/vshrq_n_u8::<5>/'
