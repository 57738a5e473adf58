//! Where `encrypt` and `decrypt` write on Windows. Their pipes are tested with the format.

use std::fs::{self, File};

use crate::support::{Run, Sandbox};

#[test]
fn a_file_is_created_and_replaced_only_with_force() {
    let sandbox = Sandbox::with_hello();
    let args = ["decrypt", "-k", "key", "-o", "Ψ", "in", "--force"];
    sandbox.run(&args[..6]).exits(0);
    sandbox.write("Ψ", "old");
    sandbox
        .run(&args[..6])
        .exits(2)
        .complains("Ψ: already exists");
    sandbox.run(&args).exits(0);
    assert_eq!(sandbox.read("Ψ"), b"hello");
    assert_eq!(sandbox.entries(), ["in", "key", "Ψ"]);
}

#[test]
fn the_input_and_the_key_are_never_written_to() {
    let sandbox = Sandbox::with_hello();
    for (name, role) in [("IN", "is the input"), (".\\key", "is the key file")] {
        let before = sandbox.read(name);
        let args = ["decrypt", "-k", "key", "in", "-f", "-o", name];
        sandbox.run(&args).exits(2).complains(role);
        let redirected = File::options()
            .read(true)
            .append(true)
            .open(sandbox.path(name));
        let output = sandbox
            .command(&args[..4])
            .stdout(redirected.unwrap())
            .output();
        Run::from(output.unwrap()).exits(2).complains(role);
        assert_eq!(fs::read(sandbox.path(name)).unwrap(), before);
    }
}

#[test]
fn nul_is_a_device() {
    let sandbox = Sandbox::with_hello();
    sandbox
        .run(&["decrypt", "-k", "key", "-o", "NUL", "in"])
        .exits(0);
    sandbox
        .run(&["encrypt", "-k", "key", "-o", "NUL", "NUL"])
        .exits(0);
    assert_eq!(sandbox.entries(), ["in", "key"]);
}
