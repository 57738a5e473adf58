//! NIST's own response files for AES in ECB and CBC mode, which are not part of this project.

use std::{collections::BTreeSet, env, fs};

use crate::rsp::check_with_aes;

#[test]
#[ignore = "needs NIST's ECB*.rsp and CBC*.rsp files in the folder that CAVP_DIR names"]
fn nist_files_pass_and_fail_once_changed() {
    let folder = env::var_os("CAVP_DIR").expect("CAVP_DIR is not set");
    let mut kinds = BTreeSet::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        if !((name.starts_with("ECB") || name.starts_with("CBC")) && name.ends_with(".rsp")) {
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let records = lai_massey::vectors::rsp::parse(&text).unwrap();
        assert_eq!(records.len(), text.matches("COUNT").count(), "{name}");
        assert_eq!(records[0].is_monte_carlo(), name.contains("MCT"), "{name}");
        assert_eq!(records[0].mode().to_string(), name[..3], "{name}");
        assert_eq!(check_with_aes(&text).unwrap(), [], "{name}");
        kinds.insert((name[..3].to_owned(), records[0].is_monte_carlo()));

        let text = text.trim_end();
        let (rest, last_digit) = text.split_at(text.len() - 1);
        let changed = format!("{rest}{}", if last_digit == "0" { 1 } else { 0 });
        let mismatches = check_with_aes(&changed).unwrap();
        assert_eq!(mismatches.len(), 1, "{name}");
        assert_eq!(mismatches[0].line(), text.lines().count(), "{name}");
        println!("{name}: {} records", records.len());
    }
    let wanted = "a Monte Carlo file and another, for both ECB and CBC";
    assert_eq!(kinds.len(), 4, "CAVP_DIR must hold {wanted}");
}
