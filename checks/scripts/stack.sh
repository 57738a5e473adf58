# keyed types run on a stack of 32 KiB, or unoptimised on 128 KiB, and the command on 256 KiB

on_stack() {
    echo "$1 KiB: ${*:2}"
    STACK_KIB=$1 cargo test --locked --quiet --test stack "${@:2}"
}

on_stack 128 --profile dev
# Modes are compiled in the caller's crate, which may be unoptimised though its dependencies are not.
on_stack 128 --release --config=profile.release.package.lai-massey-checks.{opt-level=0,debug-assertions=true}
on_stack 32 --release
# The README recommends `opt-level = 1`. The project's own tests have that, with one unit of code generation.
on_stack 32 --all-features --manifest-path ../Cargo.toml
[[ ! -v THOROUGH ]] || on_stack 32 --profile dev --config profile.dev.opt-level=1

echo "planted bug: 16 KiB are too few unoptimised"
must_fail 'has overflowed its stack' on_stack 16 --profile dev

echo "256 KiB: the release command"
build_release_command
cargo test --locked --quiet --manifest-path ../Cargo.toml --all-features --test cli small_stack
