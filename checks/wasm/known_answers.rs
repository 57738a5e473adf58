//! Runs test vectors of every kind, which include the specification's known answers.

use lai_massey::{
    Backend, LaiMassey256,
    cipher::consts::{U8, U16, U32},
    custom::{BlockLen, CustomCipher, Tables},
    permutation::{CompletePermutation, Map},
    vectors::{rsp, wycheproof},
};

macro_rules! files {
    ($($name:literal),*) => {
        [$(include_str!(concat!("../../test-vectors/", $name))),*]
    };
}

fn standard(key: &[u8]) -> Option<LaiMassey256> {
    LaiMassey256::with_any_key(key, Backend::detect())
}

fn main() {
    block_modes();
    gcm_and_cmac();
    let [psi, traces @ ..] = files![
        "family/default-block16.toml",
        "traces/LaiMassey128.trace",
        "traces/LaiMassey192.trace",
        "traces/LaiMassey256.trace"
    ];
    traces
        .into_iter()
        .for_each(|trace| family::<U16>([psi, trace]));
    family::<U8>(files![
        "family/default-block8.toml",
        "family/default-block8.rsp"
    ]);
    family::<U16>(files![
        "family/default-block16.toml",
        "family/default-block16.rsp"
    ]);
    family::<U32>(files![
        "family/default-block32.toml",
        "family/default-block32.rsp"
    ]);
    family::<U16>(files![
        "family/random-gf256-block16.toml",
        "family/random-gf256-block16.rsp"
    ]);
}

fn block_modes() {
    let files = files![
        "ECBMMT128.rsp",
        "ECBMMT192.rsp",
        "ECBMMT256.rsp",
        "CBCMMT128.rsp",
        "CTRMMT192.rsp",
        "CTRCarry256.rsp"
    ];
    for record in files.into_iter().flat_map(|text| rsp::parse(text).unwrap()) {
        let cipher = standard(record.key()).unwrap();
        assert_eq!(record.check_standard(&cipher), Ok(Vec::new()));
    }
}

fn gcm_and_cmac() {
    for text in files!["gcm.json", "cmac.json"] {
        for case in wycheproof::parse(text).unwrap() {
            let checked = match standard(case.key()) {
                Some(cipher) => case.check_standard(&cipher),
                None => Ok(case.check_refused_key()),
            };
            assert_eq!(checked, Ok(Vec::new()));
        }
    }
}

fn family<B: BlockLen>([psi, vectors]: [&str; 2]) {
    let psi = CompletePermutation::new(Map::from_toml(psi).unwrap()).unwrap();
    for new in [Tables::new, Tables::new_without_kernel, Tables::new_vartime] {
        let tables = new(&psi).unwrap();
        for record in rsp::parse(vectors).unwrap() {
            let rounds = record.rounds().unwrap_or(16);
            let cipher = CustomCipher::<B>::new(&tables, record.key(), rounds).unwrap();
            assert_eq!(record.check_with_trace(&cipher), Ok(Vec::new()));
        }
    }
}
