//! File systems that fail late or lack features, played by `strace`.

use std::{
    io::Write,
    os::unix::process::ExitStatusExt,
    process::{Child, Command, Stdio},
    time::Duration,
};

use crate::support::{CHUNK, Run, Sandbox, sample};

/// As on FAT. An unfinished file then needs a temporary name.
const NO_LINKS: &str = "-e inject=?link,linkat:error=EPERM";

const REPLACE: &str = "decrypt -k key -f -o out in";
const KEYGEN: &str = "keygen -o new";

fn sandbox() -> Option<Sandbox> {
    let sandbox = Sandbox::with_hello();
    sandbox
        .offers("strace -o /dev/null true")
        .then_some(sandbox)
}

fn run(sandbox: &Sandbox, faults: &str, args: &str) -> Run {
    sandbox.shell(&format!(r#"strace -o /dev/null {faults} "$lm" {args}"#))
}

/// The calls of the given kinds that a good run makes, with paths for descriptors.
fn trace(sandbox: &Sandbox, faults: &str, calls: &str, args: &str) -> Vec<String> {
    let run = sandbox.shell(&format!(
        r#"strace -y -e 'trace={calls}' {faults} "$lm" {args}"#
    ));
    run.exits(0).stderr.lines().map(str::to_owned).collect()
}

#[test]
fn an_error_on_closing_is_reported_and_the_old_file_stays() {
    let Some(sandbox) = sandbox() else { return };
    for system in ["", NO_LINKS] {
        for (args, old) in [
            (REPLACE, Some("old")),
            ("psi generate --force -o out", Some("old")),
            ("encrypt -k key -o out in", None),
            ("keygen -o out", None),
        ] {
            let prepare = || match old {
                Some(old) => sandbox.write("out", old),
                None => drop(std::fs::remove_file(sandbox.path("out"))),
            };
            prepare();
            // Every close fails from the last write on.
            let calls = trace(&sandbox, system, "close,write,writev,linkat", args);
            let last_write = calls
                .iter()
                .rposition(|call| call.starts_with("write"))
                .unwrap();
            let closes = calls[..last_write]
                .iter()
                .filter(|call| call.starts_with("close"));
            let faults = format!(
                "{system} -e inject=close:error=EDQUOT:when={}+",
                closes.count() + 1
            );
            prepare();
            run(&sandbox, &faults, args)
                .exits(2)
                .complains("uota exceeded");
            let left = std::fs::read_to_string(sandbox.path("out")).ok();
            assert_eq!(left.as_deref(), old, "{args}");
            assert_eq!(sandbox.entries().len(), 2 + usize::from(old.is_some()));
        }
    }
    let closes = trace(&sandbox, "", "close", "decrypt -k key in >out");
    let last = closes
        .iter()
        .rposition(|call| call.contains("/out>"))
        .unwrap();
    let faults = format!("-e inject=close:error=EDQUOT:when={}", last + 1);
    run(&sandbox, &faults, "decrypt -k key in >out")
        .exits(2)
        .complains("standard output: cannot write");
}

#[test]
fn a_file_that_cannot_be_synced_replaces_nothing_and_is_no_key() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write("out", "old");
    for system in ["", NO_LINKS] {
        for (args, when) in [(REPLACE, 1), (KEYGEN, 1), (KEYGEN, 2), (KEYGEN, 3)] {
            let faults = format!("{system} -e inject=fsync:error=EIO:when={when}");
            run(&sandbox, &faults, args)
                .exits(2)
                .complains("os error 5");
            assert_eq!(sandbox.read("out"), b"old");
            assert_eq!(sandbox.entries(), ["in", "key", "out"]);
        }
    }
}

#[test]
fn keygen_syncs_the_named_key_and_its_folder() {
    let Some(sandbox) = sandbox() else { return };
    sandbox.write("folder/other", "");
    let calls = trace(
        &sandbox,
        "",
        "fsync,linkat,renameat2",
        "keygen -o folder/new",
    );
    let named = calls
        .iter()
        .position(|call| call.contains("\"folder/new\""))
        .unwrap();
    let [file, folder] = [1, 2].map(|later| &calls[named + later]);
    assert!(
        file.starts_with("fsync") && file.contains("/folder/"),
        "{calls:#?}"
    );
    assert!(
        folder.starts_with("fsync") && folder.contains("/folder>"),
        "{calls:#?}"
    );
}

#[test]
fn syncing_may_be_unsupported() {
    let Some(sandbox) = sandbox() else { return };
    for error in ["EINVAL", "EOPNOTSUPP", "ENOSYS"] {
        let faults = format!("-e inject=fsync:error={error}");
        run(&sandbox, &faults, &format!("keygen -o {error}")).exits(0);
        assert_eq!(sandbox.read(error).len(), 65);
        sandbox.write("out", "old");
        run(&sandbox, &faults, REPLACE).exits(0);
        assert_eq!(sandbox.read("out"), b"hello");
    }
}

/// `prelude` is for the shell that starts it. The child is the command itself, not its tracer.
fn start(sandbox: &Sandbox, prelude: &str, faults: &str, args: &str) -> Child {
    let line = format!(r#"{prelude} exec strace -D -o /dev/null {faults} "$0" {args}"#);
    let mut shell = Command::new("env");
    shell.args([
        "--default-signal",
        "sh",
        "-c",
        &line,
        env!("CARGO_BIN_EXE_lai-massey"),
    ]);
    shell
        .current_dir(sandbox.path(""))
        .stdin(Stdio::piped())
        .stderr(Stdio::piped());
    shell.spawn().unwrap()
}

/// Far more than a pipe holds, so the command has got to work.
fn feed(child: &mut Child) {
    child
        .stdin
        .as_mut()
        .unwrap()
        .write_all(&sample(32 * CHUNK))
        .unwrap();
}

fn has_temporary_name(sandbox: &Sandbox) -> bool {
    sandbox
        .entries()
        .iter()
        .any(|name| name.starts_with(".lai-massey-"))
}

#[test]
fn neither_links_nor_a_careful_rename_are_needed() {
    let Some(sandbox) = sandbox() else { return };
    let faults = format!("{NO_LINKS} -e inject=renameat2:error=EINVAL:when=1");
    run(&sandbox, &faults, "decrypt -k key -o out in").exits(0);
    run(&sandbox, &faults, KEYGEN).exits(0);
    assert_eq!(sandbox.read("out"), b"hello");
    assert_eq!(
        (sandbox.read("new").len(), sandbox.mode("new")),
        (65, 0o600)
    );

    let mut child = start(&sandbox, "", &faults, "encrypt -k key -o race");
    feed(&mut child);
    sandbox.write("race", "mine");
    Run::from(child.wait_with_output().unwrap())
        .exits(2)
        .complains("race: cannot create");
    assert_eq!(sandbox.read("race"), b"mine");
    assert_eq!(sandbox.entries(), ["in", "key", "new", "out", "race"]);
}

#[test]
fn a_signal_removes_the_temporary_name_and_still_ends_the_command() {
    let Some(sandbox) = sandbox() else { return };
    // Under `nohup`, the other signals are still watched.
    for (prelude, signal) in [("", 1), ("", 2), ("trap '' HUP;", 15)] {
        let mut child = start(&sandbox, prelude, NO_LINKS, "encrypt -k key -o out");
        feed(&mut child);
        let _open = child.stdin.take();
        assert!(has_temporary_name(&sandbox));
        sandbox
            .shell(&format!("kill -{signal} {}", child.id()))
            .exits(0);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.entries(), ["in", "key"]);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let Some(sandbox) = sandbox() else { return };
    let mut child = start(
        &sandbox,
        "trap '' HUP INT;",
        NO_LINKS,
        "encrypt -k key -o out",
    );
    feed(&mut child);
    assert!(has_temporary_name(&sandbox));
    sandbox
        .shell(&format!("kill -HUP {0} && kill -INT {0}", child.id()))
        .exits(0);
    feed(&mut child);
    Run::from(child.wait_with_output().unwrap()).exits(0);
    assert_eq!(
        sandbox.decrypt(&sandbox.read("out")).exits(0).stdout.len(),
        64 * CHUNK
    );
}

#[test]
fn a_signal_between_naming_and_renaming_leaves_nothing() {
    let Some(sandbox) = sandbox() else { return };
    // The second link is the one that gives the temporary name.
    let slow_link = "-e inject=linkat:delay_exit=300ms:when=2";
    // On a busy machine, the command may end before the signal is sent.
    let was_stopped_in_time = (0..10).any(|_| {
        sandbox.write("out", "old");
        let mut child = start(&sandbox, "", slow_link, REPLACE);
        while !has_temporary_name(&sandbox) && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        if child.try_wait().unwrap().is_none() {
            sandbox.shell(&format!("kill -TERM {}", child.id()));
        }
        let status = child.wait().unwrap();
        assert_eq!(sandbox.entries(), ["in", "key", "out"]);
        assert!([&b"old"[..], b"hello"].contains(&&sandbox.read("out")[..]));
        status.signal() == Some(15)
    });
    assert!(was_stopped_in_time);
}
