//! Which variable of a `.env` file is the key.

use lai_massey::file::{Decryptor, Encryptor};

use crate::support::{EXAMPLE_KEY, EXAMPLE_KEY_IN_BASE64, Run, Sandbox, project_file};

/// Public values with the shape of a key.
const DIGEST: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
const PATH: &str = "/srv/www/shop/shared/uploads/product-images";
/// With `=` after them, these are base64 of 32 bytes.
const LONG_NAMES: [&str; 4] = [
    "NIGHTLY_DATABASE_BACKUP_FILE_ENCRYPTION_KEY",
    "nightly_database_backup_file_encryption_ids",
    "Nightly_Database_Backup_Of_The_Eu_Shop_Keys",
    "nightlyDatabaseBackupFileEncryptionSettings",
];

/// In `text`, `<hex>` and `<base64>` stand for the example key, and `<digest>` and `<path>` for others.
fn run(verb: &str, text: &str, options: &[&str], input: &[u8]) -> Run {
    let values = [
        ("<hex>", EXAMPLE_KEY),
        ("<base64>", EXAMPLE_KEY_IN_BASE64),
        ("<digest>", DIGEST),
        ("<path>", PATH),
    ];
    let sandbox = Sandbox::new();
    sandbox.write(
        "env",
        values
            .iter()
            .fold(text.to_owned(), |text, (from, to)| text.replace(from, to)),
    );
    let run = sandbox.run_with_input(&[&[verb, "-k", "env"], options].concat(), input);
    for (_, value) in values {
        assert!(!run.stderr.contains(&value[8..20]), "{}", run.stderr);
    }
    run
}

fn key(digits: &str) -> [u8; 32] {
    hex::decode(digits).unwrap().try_into().unwrap()
}

fn hello_under(digits: &str) -> Vec<u8> {
    let encryptor = Encryptor::new(&key(digits), Vec::new()).unwrap();
    encryptor.copy_from(&b"hello"[..], 1).unwrap()
}

/// Asserts that `encrypt` takes the example key and `decrypt` agrees. Returns what `encrypt` said.
#[track_caller]
fn uses_the_key(text: &str, options: &[&str]) -> String {
    let Run {
        stdout: file,
        stderr,
        ..
    } = run("encrypt", text, options, b"hello");
    assert!(
        Decryptor::new(&key(EXAMPLE_KEY), &file[..]).is_ok(),
        "{text:.200}: {stderr}"
    );
    let back = run("decrypt", text, options, &file);
    assert_eq!(
        (&*back.stdout, &*back.stderr),
        (&b"hello"[..], ""),
        "{text:.200}"
    );
    stderr
}

#[track_caller]
fn refuses(text: &str, options: &[&str], message: &str) -> Run {
    let run = run("encrypt", text, options, b"hello");
    assert_eq!((run.code, run.stdout.len()), (Some(2), 0), "{text}");
    run.complains(message)
}

#[test]
fn files_are_read_as_people_write_them() {
    for text in [
        "KEY=base64:<base64>",
        "KEY='base64:<base64>'",
        "set -a\nKEY=<hex>\nset +a\n",
        "set -a; KEY=<hex>",
        "declare -x KEY=\"<hex>\"",
        "export KEY=\"<base64>\"; # new",
        "KEY=<hex>;",
        "KEY=`<hex>`",
        "KEY: <hex>",
        "KEY=<hex>\nexport KEY",
        "KEY=<hex>\nKEY=<base64>",
        "KEY=\nKEY=<hex>",
        "TOKEN=<hex>",
        "<base64>",
        "base64:<base64>",
    ] {
        assert_eq!(uses_the_key(text, &[]), "", "{text}");
    }
    let wrapped = format!("KEY={}\n{}\n", &EXAMPLE_KEY[..40], &EXAMPLE_KEY[40..]);
    assert_eq!(uses_the_key(&wrapped, &[]), "");
}

#[test]
fn among_several_variables_the_choice_is_named() {
    let large = "A_SETTING=\"with some text\"\n".repeat(2000) + "K_KEY=<hex>";
    for (text, chosen) in [
        (
            "SHA256=<digest>\nAPP_KEY=base64:<base64>",
            "APP_KEY (line 2)",
        ),
        ("DIR=<path>\nclientSecret=<hex>", "clientSecret (line 2)"),
        (
            "PUBLIC_KEY=<digest>\nKEY=<hex>\nKEY_FILE=<path>",
            "KEY (line 2)",
        ),
        ("API_KEY=short\nKEY=<hex>\nSECRET=<base64>", "KEY (line 2)"),
        ("DEBUG\nPORT=80\nTOKEN=<hex>", "TOKEN (line 3)"),
        (
            "NOTE=\"a # b \\\"\nOLD_KEY=<digest>\n\";\nKEY=<hex>",
            "KEY (line 4)",
        ),
        ("NOTE='\nOLD_KEY=\n' # c\nTOKEN=<hex>", "TOKEN (line 4)"),
        (
            "DIR=\"C:\\\"\nOPEN='a\nKEY=\"<hex>\"\nB='b'",
            "KEY (line 3)",
        ),
        (&large, "K_KEY (line 2001)"),
    ] {
        assert_eq!(
            uses_the_key(text, &[]),
            format!("note: env: using the key in {chosen}\n")
        );
    }
}

#[test]
fn no_other_value_stands_in_for_a_key() {
    let short = format!("DATA_KEY={}\nID=<digest>", &EXAMPLE_KEY[1..]);
    for (text, message) in [
        ("DATA_KEY=\nDIR=<path>", "DATA_KEY (line 1) is empty"),
        ("ID=<digest>\nSECRET=''", "SECRET (line 2) is empty"),
        (
            &short,
            "DATA_KEY (line 1) holds no key: an odd number of hex digits (63)",
        ),
        (
            "KEY=base64:c2hvcnQ=\nDIR=<path>",
            "KEY (line 1) holds no key: found a word that would be 5 bytes",
        ),
        ("KEY=${OTHER}\nDIR=<path>", "KEY (line 1) holds no key"),
        (
            "KEY\nDIR=<path>",
            "KEY (line 1) is not written as NAME=VALUE",
        ),
        (
            "$env:KEY='<hex>'\nDIR=<path>",
            "line 1 is not written as NAME=VALUE",
        ),
        ("KEY=<hex>\nKEY=\nDIR=<path>", "KEY (line 2) is empty"),
        ("KEY=\n<digest>", "KEY (line 1), which is empty"),
        (
            "SHA256=<digest>",
            "SHA256 (line 1) says that its value is no secret",
        ),
        ("A=1\nPUBLIC_KEY=<hex>", "PUBLIC_KEY (line 2) says"),
        ("KEY_PATH=<path>", "KEY_PATH (line 1) says"),
        ("KEY=<digest>\nCHECKSUM=<digest>", "CHECKSUM (line 2) says"),
        ("A=<hex>\nB=<digest>", "lines 1 and 2 each hold a key"),
        (
            "KEY=<hex>\nKEY=<digest>",
            "KEY (line 1) and KEY (line 2) hold different keys",
        ),
    ] {
        refuses(text, &[], message);
    }
    let two = "OLD_KEY=<digest>\nA=1\nSECRET=<hex>";
    refuses(two, &[], "OLD_KEY (line 1) and SECRET (line 3)").complains("--key-name");
}

#[test]
fn a_long_name_is_not_taken_for_base64() {
    for name in LONG_NAMES {
        let mut bytes = [0; 32];
        <base64ct::Base64UrlUnpadded as base64ct::Encoding>::decode(name, &mut bytes).unwrap();
        refuses(&format!("{name}=\n"), &[], "empty");
        refuses(&format!("KEY=\n{name}=\n"), &[], "KEY (line 1) is empty");
        uses_the_key(&format!("{name}=\nKEY=<hex>"), &[]);
        // Version 0.1.1 did take it.
        let file = hello_under(&hex::encode(bytes));
        run("decrypt", &format!("{name}=\n"), &[], &file)
            .exits(0)
            .complains("encrypt it again");
    }
    let name = LONG_NAMES[0];
    refuses(
        &format!("{name}=\nDIR=<path>"),
        &[],
        &format!("{name} (line 1) is empty"),
    );
}

#[test]
fn key_name_picks_one_variable_and_no_other_is_tried() {
    let text =
        "KEY=<digest>\nMINE=<hex>\nEMPTY=\nBAD=12\nTWICE=<hex>\nTWICE=<digest>\nSUM=<digest>";
    assert_eq!(uses_the_key(text, &["--key-name", "MINE"]), "");
    let file = hello_under(EXAMPLE_KEY);
    for (name, message) in [
        ("mine", "env: has no variable mine"),
        ("EMPTY", "EMPTY (line 3) is empty"),
        ("BAD", "BAD (line 4) holds no key: found 2 hex digits"),
        ("TWICE", "TWICE (line 5) and TWICE (line 6)"),
    ] {
        refuses(text, &["--key-name", name], message);
        run("decrypt", text, &["--key-name", name], &file)
            .exits(2)
            .complains(message);
    }
    run("decrypt", text, &["--key-name", "KEY"], &file)
        .exits(1)
        .complains("wrong key");
    refuses("<hex>", &["--key-name", "KEY"], "has no variable KEY");
    run("encrypt", text, &["--key-name", "SUM"], b"")
        .exits(0)
        .complains("is no secret");
}

#[test]
fn decrypt_tries_every_value_and_warns_of_a_doubtful_one() {
    let file = hello_under(DIGEST);
    let rotated = run("decrypt", "KEY=<hex>\nOLD_KEY=<digest>", &[], &file);
    assert_eq!((&*rotated.stdout, &*rotated.stderr), (&b"hello"[..], ""));
    for (text, place) in [
        ("KEY=<hex>\nID=<digest>", "ID (line 2)"),
        ("NOTE=\"\nID=<digest>\n\"", "the value on line 2"),
        ("KEY=\n<digest>", "the value on line 2"),
    ] {
        let run = run("decrypt", text, &[], &file).complains(&format!("encrypted under {place}"));
        assert_eq!(run.exits(0).stdout, b"hello");
    }
    run("decrypt", "KEY=<hex>\nDIR=<path>", &[], &file)
        .exits(1)
        .complains("wrong key");
}

/// Version 0.1.1 wrote these, each with the `.env` file beside it.
#[test]
fn files_encrypted_under_a_wrong_guess_still_open() {
    for (name, guess) in [("empty-key", "MEDIA_DIR"), ("digest", "IMAGE_DIGEST")] {
        let [env, file] =
            ["env", "lm"].map(|it| project_file(&format!("tests/fixtures/guessed/{name}.{it}")));
        let run = Sandbox::new().run(&["decrypt", "-k", &env, &file]).exits(0);
        assert_eq!(
            run.complains(guess).complains("encrypt it again").stdout,
            b"hello"
        );
    }
}
