//! Runs the command in a folder of its own.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
    time::Duration,
};

/// A file of the repository, by its absolute path.
pub fn project_file(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// Reports that a test needs something that this machine lacks, such as root or `strace`. That is a
/// failure if the variable `CI` is set, and otherwise a note.
#[cfg(target_os = "linux")]
pub fn cannot_run(reason: &str) {
    let is_ci = std::env::var("CI").is_ok_and(|value| !matches!(&*value, "" | "0" | "false"));
    assert!(!is_ci, "{reason} (with CI=false, this test is skipped)");
    // The test harness would hide `eprintln!` in a test that passes.
    let note = format!("skipped, as {reason}\n");
    std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
}

/// A temporary folder that is the command's working directory.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lai-massey"));
        command.current_dir(self.0.path()).args(args);
        command
    }

    /// Runs a line of `sh`, in which `$lm` is the command.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.current_dir(self.0.path()).args(["-c", line]);
        shell.env("lm", env!("CARGO_BIN_EXE_lai-massey"));
        shell.output().unwrap().into()
    }

    /// Whether `line` succeeds here. If not, the test [cannot run](cannot_run).
    #[cfg(target_os = "linux")]
    pub fn offers(&self, line: &str) -> bool {
        let run = self.shell(line);
        if run.code != Some(0) {
            cannot_run(&format!("`{line}` fails here: {}", run.stderr.trim()));
        }
        run.code == Some(0)
    }

    /// Runs the command with nothing on standard input.
    pub fn run(&self, args: &[&str]) -> Run {
        self.run_with_input(args, b"")
    }

    /// As [`run`](Self::run), and on Unix with a stack of 256 KiB. `RELEASE_COMMAND` may give the
    /// absolute path of an optimised build, whose frames differ.
    pub fn run_on_small_stack(&self, args: &[&str]) -> Run {
        #[cfg(unix)]
        return self.shell(&format!(
            r#"ulimit -s 256 && "${{RELEASE_COMMAND:-$lm}}" '{}'"#,
            args.join("' '")
        ));
        #[cfg(not(unix))]
        self.run(args)
    }

    pub fn run_with_input(&self, args: &[&str], input: &[u8]) -> Run {
        assert_cmd::Command::from_std(self.command(args))
            .write_stdin(input)
            .timeout(Duration::from_secs(600))
            .output()
            .unwrap()
            .into()
    }
}

/// What a run left behind. The assertions chain.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            code: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Run {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.code,
            Some(code),
            "{:.2000}{}",
            self.text(),
            self.stderr
        );
        self
    }

    /// Standard output contains `part`.
    #[track_caller]
    pub fn prints(self, part: &str) -> Self {
        assert!(
            self.text().contains(part),
            "no {part:?} in:\n{}",
            self.text()
        );
        self
    }

    /// Standard error contains `part`.
    #[track_caller]
    pub fn complains(self, part: &str) -> Self {
        assert!(
            self.stderr.contains(part),
            "no {part:?} in:\n{}",
            self.stderr
        );
        self
    }
}

/// `text` as various editors and systems would save it, each with a name.
pub fn as_people_save_it(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect();
    vec![
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        (
            "blank lines",
            format!("\n{}", text.replace('\n', "\n\n")).into(),
        ),
        (
            "stray spaces",
            format!(" {}", text.replace('\n', " \t\n  ")).into(),
        ),
        ("no final newline", text.trim_end().into()),
    ]
}

pub const EXAMPLE_KEY: &str = "fbefbe1d7fff2972bb044d96df2871ba034c95de2770b9024b94dd266fb8014a";
/// It has both of the digits that differ between the two alphabets, and starts with one.
pub const EXAMPLE_KEY_IN_BASE64: &str = "++++HX//KXK7BE2W3yhxugNMld4ncLkCS5TdJm+4AUo=";

pub fn example_key_as_text() -> Vec<String> {
    let (hex, base64) = (EXAMPLE_KEY, EXAMPLE_KEY_IN_BASE64);
    let in_groups = |len, separator| {
        let starts = (0..hex.len()).step_by(len);
        Vec::from_iter(starts.map(|at| &hex[at..at + len])).join(separator)
    };
    vec![
        hex.into(),
        format!("0x{}", in_groups(32, "\n")),
        in_groups(2, ":"),
        in_groups(8, " "),
        in_groups(2, "-").to_uppercase(),
        base64.into(),
        base64.replace('+', "-").replace('/', "_").replace('=', ""),
        format!("# für Backups, key=0123\n{hex}\n# the end"),
        format!("key={hex}"),
        format!("# new\nKEY = \"{base64}\" # quoted"),
        format!("export MY_KEY='{hex}'"),
    ]
}

/// The plaintext in a full chunk of an encrypted file.
pub const CHUNK: usize = 65_536;

/// Data in which no two nearby chunks are alike.
pub fn sample(len: usize) -> Vec<u8> {
    (0..len).map(|i| (i % 251) as u8).collect()
}

impl Sandbox {
    /// With a fresh key in the file `key`.
    pub fn with_key() -> Self {
        let sandbox = Self::new();
        sandbox.run(&["keygen", "-o", "key"]).exits(0);
        sandbox
    }

    /// With a key, and with "hello" encrypted in the file `in`.
    pub fn with_hello() -> Self {
        let sandbox = Self::with_key();
        sandbox.write("in", sandbox.encrypt(b"hello"));
        sandbox
    }

    pub fn encrypt(&self, plaintext: &[u8]) -> Vec<u8> {
        self.run_with_input(&["encrypt", "-k", "key"], plaintext)
            .exits(0)
            .stdout
    }

    pub fn decrypt(&self, file: &[u8]) -> Run {
        self.run_with_input(&["decrypt", "-k", "key"], file)
    }

    #[cfg(unix)]
    pub fn mode(&self, name: &str) -> u32 {
        std::os::unix::fs::MetadataExt::mode(&fs::metadata(self.path(name)).unwrap()) & 0o7777
    }

    /// The names in the folder, sorted.
    pub fn entries(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|e| e.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }
}
