# the cipher's tests on s390x

use_emulator s390x s390x
use_debians_compiler big-endian
cross_tests portable s390x-unknown-linux-gnu -Zbuild-std
planted_bug "blocks are read in the machine's byte order" 'every_back_end_gives_the_ciphertexts.*FAILED' \
    src/standard/portable/mod.rs 's/u128::from_le_bytes/u128::from_ne_bytes/' \
    cross_tests portable s390x-unknown-linux-gnu -Zbuild-std known_answers
