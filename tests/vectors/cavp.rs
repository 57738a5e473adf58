//! NIST's own response files for AES, which are not part of this project.

use std::{collections::BTreeSet, env, fs};

use lai_massey::vectors::rsp;

#[test]
#[ignore = "needs NIST's ECB*, CBC*, gcm* and CMAC* files in the folder that CAVP_DIR names"]
fn nist_files_pass_and_fail_once_changed() {
    let folder = env::var_os("CAVP_DIR").expect("CAVP_DIR is not set");
    let mut kinds = BTreeSet::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy();
        let mut modes = ["ECB", "CBC", "gcm", "CMAC"].into_iter();
        let Some(mode) = modes.find(|mode| name.starts_with(mode) && name.ends_with(".rsp")) else {
            continue;
        };
        let text = fs::read_to_string(&path).unwrap();
        let is_monte_carlo = name.contains("MCT");
        kinds.insert((mode, is_monte_carlo));

        let (count, check): (_, fn(&str) -> _) = if matches!(mode, "gcm" | "CMAC") {
            let count = rsp::parse_cases(&text).unwrap().vectors.len();
            (count, crate::cases::check_with_aes)
        } else {
            let records = rsp::parse(&text).unwrap();
            assert_eq!(records[0].is_monte_carlo(), is_monte_carlo, "{name}");
            assert_eq!(records[0].mode().to_string(), mode, "{name}");
            (records.len(), crate::rsp::check_with_aes)
        };
        assert_eq!(
            count,
            text.to_uppercase().matches("COUNT =").count(),
            "{name}"
        );
        assert_eq!(check(&text).unwrap(), [], "{name}");

        let (line, changed) = with_last_answer_changed(&text);
        let mismatches = check(&changed).unwrap();
        assert_eq!(
            Vec::from_iter(mismatches.iter().map(|it| it.line())),
            [line],
            "{name}"
        );
        println!("{name}: {count} records");
    }
    let wanted = "files for GCM and CMAC, and for ECB and CBC both a Monte Carlo file and another";
    assert_eq!(kinds.len(), 6, "CAVP_DIR must hold {wanted}");
}

/// Changes the last digit of the last valid record, and returns the line of that digit too.
fn with_last_answer_changed(text: &str) -> (usize, String) {
    let mut lines = Vec::from_iter(text.lines().map(|line| line.trim().to_owned()));
    let ends_valid_record = |at: &usize| {
        let next = lines.get(at + 1).map_or("", String::as_str);
        let is_hex = |value: &str| value.bytes().all(|c| c.is_ascii_hexdigit());
        let value = lines[*at].split_once(" = ").map(|(_, value)| value);
        value.is_some_and(is_hex) && matches!(next, "" | "Result = P")
    };
    let at = (0..lines.len()).rfind(ends_valid_record).unwrap();
    let digit = lines[at].pop().unwrap();
    lines[at].push(if digit == '0' { '1' } else { '0' });
    (at + 1, lines.join("\n"))
}
