//! NIST's own response files for AES in ECB mode, which are not part of this project.

use std::{env, fs};

use crate::rsp::check_with_aes;

#[test]
#[ignore = "needs NIST's ECB*.rsp files in the folder that CAVP_DIR names"]
fn nist_files_pass_and_fail_once_changed() {
    let folder = env::var_os("CAVP_DIR").expect("CAVP_DIR is not set");
    let mut files = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        if !(name.starts_with("ECB") && name.ends_with(".rsp")) {
            continue;
        }
        files += 1;
        let text = fs::read_to_string(&path).unwrap();
        let records = lai_massey::vectors::rsp::parse(&text).unwrap();
        assert_eq!(records.len(), text.matches("COUNT").count(), "{name}");
        assert_eq!(records[0].is_monte_carlo(), name.contains("MCT"), "{name}");
        assert_eq!(check_with_aes(&text).unwrap(), [], "{name}");

        let text = text.trim_end();
        let (rest, last_digit) = text.split_at(text.len() - 1);
        let changed = format!("{rest}{}", if last_digit == "0" { 1 } else { 0 });
        let mismatches = check_with_aes(&changed).unwrap();
        assert_eq!(mismatches.len(), 1, "{name}");
        assert_eq!(mismatches[0].line(), text.lines().count(), "{name}");
        println!("{name}: {} records", records.len());
    }
    assert!(files > 0, "no ECB*.rsp file in CAVP_DIR");
}
