//! Where `encrypt` and `decrypt` write, and where they refuse to.

use std::{
    fs::{self, File, Permissions},
    io::Write,
    os::unix::{
        fs::{FileTypeExt, PermissionsExt, symlink},
        process::ExitStatusExt,
    },
    process::{Child, Command, Stdio},
};

use crate::support::{CHUNK, Run, Sandbox, project_file, sample};

fn decrypt_to(out: &str) -> [&str; 6] {
    ["decrypt", "-k", "key", "-o", out, "in"]
}

fn forced<'a>(args: &[&'a str]) -> Vec<&'a str> {
    [args, &["--force"]].concat()
}

fn appending(sandbox: &Sandbox, name: &str) -> File {
    File::options()
        .append(true)
        .create(true)
        .open(sandbox.path(name))
        .unwrap()
}

#[test]
fn empty_input_gives_files_both_ways() {
    let sandbox = Sandbox::with_key();
    sandbox.run(&["encrypt", "-k", "key", "-o", "in"]).exits(0);
    let run = sandbox.run(&decrypt_to("out")).exits(0);
    assert_eq!((run.text(), run.stderr), Default::default());
    assert_eq!(sandbox.read("out"), b"");
    assert_eq!(sandbox.mode("out"), 0o600);
    assert_eq!(sandbox.entries(), ["in", "key", "out"]);
}

#[test]
fn an_existing_file_needs_force_and_outlives_a_failure() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("out", "old");
    fs::set_permissions(sandbox.path("out"), Permissions::from_mode(0o640)).unwrap();
    sandbox
        .run(&decrypt_to("out"))
        .exits(2)
        .complains("out: already exists; use --force");
    let cut = &sandbox.encrypt(&sample(2 * CHUNK))[..CHUNK + 500];
    sandbox
        .run_with_input(&["decrypt", "-k", "key", "-f", "-o", "out"], cut)
        .exits(1);
    assert_eq!(sandbox.read("out"), b"old");

    sandbox.run(&forced(&decrypt_to("out"))).exits(0);
    assert_eq!(sandbox.read("out"), b"hello");
    assert_eq!(sandbox.mode("out"), 0o640);
    assert_eq!(sandbox.entries(), ["in", "key", "out"]);
}

#[test]
fn the_input_and_the_key_are_never_written_to() {
    for (name, role) in [("in", "is the input"), ("key", "is the key file")] {
        let sandbox = Sandbox::with_hello();
        let before = sandbox.read(name);
        symlink(name, sandbox.path("soft")).unwrap();
        fs::hard_link(sandbox.path(name), sandbox.path("hard")).unwrap();
        for verb in ["encrypt", "decrypt"] {
            for out in [name, &format!("./{name}"), "soft", "hard"] {
                let args = [verb, "-k", "key", "-f", "-o", out];
                sandbox
                    .run(&[&args[..], &["in"]].concat())
                    .exits(2)
                    .complains(role);
                let stdin = File::open(sandbox.path("in")).unwrap();
                Run::from(sandbox.command(&args).stdin(stdin).output().unwrap())
                    .exits(2)
                    .complains(role);
            }
            for out in ["-", "/dev/stdout"] {
                let mut command = sandbox.command(&[verb, "-k", "key", "-o", out, "in"]);
                let output = command.stdout(appending(&sandbox, name)).output();
                Run::from(output.unwrap()).exits(2).complains(role);
            }
        }
        assert_eq!(sandbox.read(name), before);
    }
}

#[test]
fn a_link_is_written_through_and_stays() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("folder/old", "old");
    for target in ["old", "absent"] {
        let link = format!("folder/to-{target}");
        symlink(target, sandbox.path(&link)).unwrap();
        sandbox
            .run(&decrypt_to(&link))
            .exits(2)
            .complains("--force");
        sandbox.run(&forced(&decrypt_to(&link))).exits(0);
        assert!(sandbox.path(&link).is_symlink());
        assert_eq!(sandbox.read(&format!("folder/{target}")), b"hello");
    }
}

#[test]
fn impossible_paths_are_named() {
    let sandbox = Sandbox::with_hello();
    symlink("loop", sandbox.path("loop")).unwrap();
    for out in [".", "no/folder", "no-folder/", "in/out", "loop"] {
        sandbox
            .run(&forced(&decrypt_to(out)))
            .exits(2)
            .complains(&format!("{out}: cannot write"));
    }
    for input in ["absent", "."] {
        let run = sandbox.run(&["encrypt", "-k", "key", "-o", "out", input]);
        run.exits(2).complains(&format!("{input}: cannot open"));
    }
    assert_eq!(sandbox.entries(), ["in", "key", "loop"]);
}

#[test]
fn devices_and_descriptors_need_no_force() {
    let sandbox = Sandbox::with_hello();
    sandbox
        .run(&["encrypt", "-k", "key", "-o", "/dev/null", "/dev/null"])
        .exits(0);
    assert!(
        fs::metadata("/dev/null")
            .unwrap()
            .file_type()
            .is_char_device()
    );
    assert_eq!(
        sandbox.run(&decrypt_to("/dev/stdout")).exits(0).stdout,
        b"hello"
    );

    sandbox.write("log", "1 ");
    let mut command = sandbox.command(&decrypt_to("/dev/stdout"));
    assert!(
        command
            .stdout(appending(&sandbox, "log"))
            .status()
            .unwrap()
            .success()
    );
    let mut command = sandbox.command(&decrypt_to("/dev/fd/2"));
    assert!(
        command
            .stderr(appending(&sandbox, "log"))
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(sandbox.read("log"), b"1 hellohello");
}

#[test]
fn a_descriptor_is_used_as_it_was_opened() {
    let sandbox = Sandbox::with_hello();
    sandbox
        .shell(r#"{ echo HEAD >&3; "$lm" decrypt -k key -o /dev/fd/3 in; echo TAIL >&3; } 3>out"#)
        .exits(0);
    assert_eq!(sandbox.read("out"), b"HEAD\nhelloTAIL\n");
    for command in ["decrypt -k key in", "keygen", "psi generate --force"] {
        for (target, cause) in [
            ("/dev/fd/3 3<out", "/dev/fd/3: cannot write"),
            ("/dev/stdin <out", "cannot write"),
            ("/dev/fd/77", "cannot write"),
        ] {
            sandbox
                .shell(&format!(r#""$lm" {command} -o {target}"#))
                .exits(2)
                .complains(cause);
        }
    }
    assert_eq!(sandbox.read("out"), b"HEAD\nhelloTAIL\n");
}

#[test]
fn a_fifo_is_written_and_stays() {
    let sandbox = Sandbox::with_hello();
    assert!(
        Command::new("mkfifo")
            .arg(sandbox.path("fifo"))
            .status()
            .unwrap()
            .success()
    );
    let fifo = sandbox.path("fifo");
    let reader = std::thread::spawn(move || fs::read(fifo).unwrap());
    sandbox.run(&decrypt_to("fifo")).exits(0);
    assert!(
        fs::metadata(sandbox.path("fifo"))
            .unwrap()
            .file_type()
            .is_fifo()
    );
    assert_eq!(reader.join().unwrap(), b"hello");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_closed_pipe_is_an_error() {
    let sandbox = Sandbox::with_hello();
    sandbox
        .run(&decrypt_to("/dev/full"))
        .exits(2)
        .complains("/dev/full: cannot write: No space");
    let (_, writer) = std::io::pipe().unwrap();
    let output = sandbox
        .command(&["encrypt", "-k", "key", "/dev/zero"])
        .stdout(writer)
        .output();
    Run::from(output.unwrap())
        .exits(2)
        .complains("standard output: cannot write");
}

/// A run of `encrypt -o out` that has written some chunks and waits for more input.
fn half_way(sandbox: &Sandbox) -> Child {
    let mut command = sandbox.command(&["encrypt", "-k", "key", "-o", "out"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // Far more than a pipe holds.
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(&sample(64 * CHUNK))
        .unwrap();
    child
}

#[test]
fn a_signal_leaves_nothing_behind() {
    let sandbox = Sandbox::with_key();
    for signal in ["INT", "TERM"] {
        let mut child = half_way(&sandbox);
        let stdin = child.stdin.take();
        assert!(!sandbox.path("out").exists());
        // The second signal ends the run where tests were started with the first one ignored.
        let kill = format!("kill -{signal} {0}; kill -TERM {0}", child.id());
        Command::new("sh").args(["-c", &kill]).output().unwrap();
        assert!(matches!(child.wait().unwrap().signal(), Some(2 | 15)));
        drop(stdin);
        assert_eq!(sandbox.entries(), ["key"]);
    }
}

#[test]
fn a_file_that_appears_meanwhile_is_kept() {
    let sandbox = Sandbox::with_key();
    let child = half_way(&sandbox);
    sandbox.write("out", "mine");
    Run::from(child.wait_with_output().unwrap())
        .exits(2)
        .complains("out: cannot create");
    assert_eq!(sandbox.read("out"), b"mine");
    assert_eq!(sandbox.entries(), ["key", "out"]);
}

/// Opening the multiplexer gives one side of a fresh pseudo-terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_text_only() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("binary", sandbox.encrypt(b"\x1b[2J"));
    sandbox.write("greek", sandbox.encrypt("ΨΨΨ".as_bytes()));
    let on_terminal = |verb, rest: &str| {
        let terminal = File::options()
            .read(true)
            .write(true)
            .open("/dev/ptmx")
            .unwrap();
        Run::from(
            sandbox
                .command(&[verb, "-k", "key"])
                .args(rest.split(' '))
                .stdout(terminal)
                .output()
                .unwrap(),
        )
    };
    on_terminal("decrypt", "in").exits(0);
    for range in ["--offset 1", "--length 3", "--offset 1 --length 2"] {
        on_terminal("decrypt", &format!("greek {range}")).exits(0);
    }
    on_terminal("decrypt", "binary")
        .exits(2)
        .complains("terminal");
    on_terminal("encrypt", "in").exits(2).complains("terminal");
    for out in ["-", "/dev/stdout"] {
        let run = sandbox.shell(&format!(r#""$lm" keygen -o {out} >/dev/ptmx"#));
        run.exits(2).complains("never printed on a terminal");
    }
}

#[test]
fn no_command_replaces_its_psi_file() {
    let sandbox = Sandbox::new();
    let psi = fs::read(project_file("test-vectors/family/default-block8.toml")).unwrap();
    sandbox.write("d/CTRMMT128.rsp", &psi);
    for line in [
        r#"analyze - --svg "$psi" --force <"$psi""#,
        r#"analyze "$psi" --svg - >>"$psi""#,
        r#"analyze /dev/stdin --svg /dev/stdin --force <"$psi""#,
        r#"vectors generate --rounds 1 --psi "$psi" d"#,
        r#"vectors generate --rounds 1 --psi - d <"$psi""#,
    ] {
        let run = sandbox.shell(&format!(r#"psi=d/CTRMMT128.rsp; "$lm" {line}"#));
        run.exits(2)
            .complains("is the Ψ file, which is never replaced");
        assert_eq!(sandbox.read("d/CTRMMT128.rsp"), psi);
        assert_eq!(fs::read_dir(sandbox.path("d")).unwrap().count(), 1);
    }
    // The copy that `vectors generate` leaves may serve again, and keeps what was added to it.
    let again = r##"set -e; "$lm" vectors generate --rounds 1 --psi d/CTRMMT128.rsp e
        echo "# mine" >>"$(ls e/*.toml)"
        "$lm" vectors generate --rounds 2 --psi e/*.toml e
        "$lm" vectors check e/CTRMMT128.rsp
        cat e/*.toml"##;
    sandbox.shell(again).exits(0).prints("# mine");
}
