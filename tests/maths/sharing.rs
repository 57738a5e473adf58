//! Types whose clones share their tables can still cross threads.

use lai_massey::{
    algebra::{Field, Matrix},
    cipher::consts::U16,
    custom::{CustomCipher, Tables},
    permutation::{
        CompletePermutation, Error, Function, FunctionBuilder, Inverse, Map, Orthomorphism,
        VartimeOrthomorphism, Verdict,
    },
};

/// Compiles only if `T` is both.
const fn assert_send_and_sync<T: Send + Sync>() {}

const _: () = {
    assert_send_and_sync::<(Field, Matrix, Function, FunctionBuilder, Map, Inverse)>();
    assert_send_and_sync::<(CompletePermutation, Orthomorphism, VartimeOrthomorphism)>();
    assert_send_and_sync::<(Verdict, Error, Tables, CustomCipher<U16>)>();
    #[cfg(feature = "psi-file")]
    assert_send_and_sync::<lai_massey::permutation::PsiFile>();
};
