//! What all subcommands share: help, exit codes, completions and output that cannot be written.

use crate::support::{Run, Sandbox};

/// The subcommands that a help text lists.
fn subcommands(help: &str) -> Vec<&str> {
    let section = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    section
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect()
}

#[test]
fn every_help_shows_examples() {
    let sandbox = Sandbox::new();
    let help = sandbox
        .run(&["--help"])
        .exits(0)
        .prints("unreviewed")
        .text();
    assert!(subcommands(&help).contains(&"completions"));
    for name in subcommands(&help) {
        let example = format!("  lai-massey {name}");
        sandbox
            .run(&[name, "--help"])
            .exits(0)
            .prints("Example")
            .prints(&example);
    }
}

#[test]
fn bad_use_exits_with_2() {
    let sandbox = Sandbox::new();
    sandbox.run(&[]).exits(2).complains("Usage");
    sandbox
        .run(&["frobnicate"])
        .exits(2)
        .complains("frobnicate");
}

#[test]
fn completions_know_the_subcommands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let mut script = Sandbox::new().run(&["completions", shell]).exits(0);
        for word in ["keygen", "analyze", "vartime", "quiet"] {
            script = script.prints(word);
        }
    }
}

#[test]
fn every_subcommand_runs_on_a_small_stack() {
    let sandbox = Sandbox::new();
    sandbox.write("big", crate::support::sample(2 << 20));
    let block = format!("block encrypt --key {0} {0}", "0f".repeat(16));
    for (name, path) in [
        ("ecb", "tests/fixtures/minimal.rsp"),
        ("gcm", "tests/fixtures/minimal-gcm.json"),
        ("cmac", "tests/fixtures/minimal-cmac.json"),
    ] {
        sandbox.write(
            name,
            std::fs::read(crate::support::project_file(path)).unwrap(),
        );
    }
    // The default cipher takes seconds, and its own test runs this build on a small stack.
    let analyzed = match std::env::var_os("RELEASE_COMMAND") {
        Some(_) => "",
        None => "fresh/family/default-block8.toml",
    };
    let lines = [
        "keygen -o key",
        "encrypt -k key -o big.lm big",
        "decrypt -k key -f -o big big.lm",
        "psi generate -o psi",
        "psi check psi",
        "psi eval psi 0011223344556677",
        "psi invert psi 0011223344556677",
        &block,
        &format!("{block} --psi psi --trace"),
        "vectors check ecb gcm cmac",
        "vectors generate fresh",
        "psi cnf fresh/family/default-block8.toml --rounds 2 --bits 30",
        "psi rank fresh/family/default-block8.toml --rounds 2",
        &format!("analyze {analyzed} --rounds 2 --samples 256 --svg picture"),
        "bench --size 16384 --time 1",
        "bench --psi psi --size 256 --time 1",
        "completions zsh",
    ];
    for name in subcommands(&sandbox.run(&["--help"]).text()) {
        assert!(lines.iter().any(|line| line.starts_with(name)), "{name}");
    }
    for line in lines {
        let run = sandbox.run_on_small_stack(&Vec::from_iter(line.split_whitespace()));
        assert_eq!(run.code, Some(0), "{line}: {}", run.stderr);
    }
}

const PRINTING: &[&[&str]] = &[&["--help"], &["--version"], &["completions", "bash"]];

#[test]
fn a_closed_pipe_is_quiet() {
    let sandbox = Sandbox::new();
    for args in PRINTING {
        let (_, writer) = std::io::pipe().unwrap();
        let run = Run::from(sandbox.command(args).stdout(writer).output().unwrap());
        assert_eq!(run.exits(0).stderr, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::new();
    for args in PRINTING {
        let full = || {
            std::fs::File::options()
                .write(true)
                .open("/dev/full")
                .unwrap()
        };
        let mut command = sandbox.command(args);
        let run = Run::from(command.stdout(full()).output().unwrap());
        run.exits(2)
            .complains("standard output: cannot write: No space left");
        Run::from(command.stderr(full()).output().unwrap()).exits(2);
    }
}
