# the tests catch a bug in each fast path of your own Ψ, on each back end

export CARGO_TARGET_DIR=$PWD/target/planted/build
flags=()
# Tests, by the Ψ that they run.
sparse=the_sparse_default dense=random_psi_over chains=random_psi_in_chains wide=a_term_on_several

# caught BUG TEST FILE SED_SCRIPT
caught() {
    control "$1" "custom::$2.*FAILED" "src/$3" "$4" \
        cargo test --locked --quiet --no-default-features --features alloc --test cipher \
        "${flags[@]}" "custom::$2"
}

# The copy lies inside this workspace, so it must declare its own.
unit_tests() {
    echo '[workspace]' >>../Cargo.toml
    cargo test --locked --quiet --manifest-path ../Cargo.toml --config profile.dev.opt-level=0 --lib engine
}

# The same for what no public call reaches on this CPU, or no Ψ of the tests.
caught_inside() { control "$1" "engine::tests::.*FAILED" "src/$2" "$3" unit_tests; }

# The paths that every vector back end has, broken only where a vector has $2 bytes.
paths_of() {
    local here="L::BYTES == $2"
    caught "$1: wide planes skip a row of each tile" $dense custom/engine/planes.rs \
        "0,/for row in rows/s//for row in \&rows[usize::from($here \&\& WIDTH > 1)..]/"
    caught "$1: narrow planes skip a box's addend" $sparse custom/engine/planes.rs \
        "s/for slot in addends/for slot in addends.iter().skip(usize::from($here \&\& WIDTH == 1))/"
    caught "$1: one block skips a term" $sparse custom/engine/one_block.rs \
        "s/for term in &layer.terms/&[usize::from($here)..]/"
    caught "$1: a large box skips every other page" $wide custom/engine/pages.rs \
        "s/pages.iter().enumerate()/&.step_by(1 + usize::from($here))/"
}

paths_of vaes512 64
paths_of vaes256 32
paths_of aesni 16
caught "planes: columns lose their constant" $chains custom/engine/planes.rs \
    's/= add_constant(l, sums, row.constant);$/= if size_of_val(\&row.maps) < 64 { sums } else { add_constant(l, sums, row.constant) };/'
caught "vaes512: the lanes of 32-byte blocks are mixed up" $sparse backend/look_up/x86.rs \
    's/epi64(0, 1, 8, 9, 4, 5, 12, 13)/epi64(0, 1, 4, 5, 8, 9, 12, 13)/'
caught "vaes256: GFNI adds a constant" $dense backend/look_up/x86.rs \
    's/_mm256_gf2p8affine_epi64_epi8::<0>/_mm256_gf2p8affine_epi64_epi8::<1>/'
caught "portable: a scan misses half the table" $sparse custom/engine/portable.rs \
    's/of_16(16)/of_16(0)/'
caught "portable: F on many words leaves out q" $sparse custom/engine/sliced.rs 's/ ^ q\[bit\]//'
caught "portable: F on few words takes p for q" $sparse custom/engine/round_function.rs \
    's/p\[i % 2\], q\[i % 2\]/p[i % 2], p[i % 2]/'
caught "vartime: an index takes only its first run of bits" $chains custom/engine/vartime.rs \
    's/look_up(&step.runs)/look_up(\&step.runs[..1])/'
caught_inside "vaes256 without GFNI: F reduces by the wrong polynomial" backend/look_up/x86.rs \
    's/_mm256_set1_epi8(0x1b)/_mm256_set1_epi8(0x1d)/'
caught_inside "a layer reads a plane that it overwrites" custom/compile/schedule.rs \
    's/is_stable && has_room/has_room/'
caught_inside "a layer's reads use up the spare planes" custom/compile/schedule.rs \
    's/is_stable && has_room/is_stable/'

use_cross_compiler
flags=(-Zbuild-std --target aarch64-unknown-linux-gnu)
caught "armv8: a look-up misses a quarter of the table" $sparse backend/look_up/armv8.rs \
    's/\[0, 64, 128, 192\]/[0, 64, 128]/'
caught "armv8: linear maps take the wrong high nibble" $dense backend/look_up/armv8.rs \
    's/vshrq_n_u8::<4>/vshrq_n_u8::<5>/'
