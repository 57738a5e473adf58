# all features build with the oldest dependencies that Cargo.toml allows

export CARGO_TARGET_DIR=$PWD/target/minimal

# Builds a copy of the crate in .., without the dev-dependencies, which would raise the versions.
build_oldest() (
    local copy=$PWD/target/oldest
    copy_project "$copy"
    cd "$copy" && rm Cargo.lock
    sed -i '/^\[.*dev-dependencies\]/,/^\[/{/^\[/!d}' Cargo.toml
    printf '\n[workspace]\n' >>Cargo.toml
    RUSTC_BOOTSTRAP=1 cargo generate-lockfile --quiet -Z minimal-versions
    # filedescriptor's own floor for this is too low.
    cargo update --quiet thiserror
    cargo build --locked --quiet --config profile.dev.opt-level=0 --config profile.dev.debug=false \
        --config profile.dev.incremental=false --all-features
)

[[ ${PLANTED-} == patterns ]] || build_oldest
# The copy is named after the file, and a folder called Cargo.toml would confuse cargo.
planted_bug "a floor is too low" 'no method named `make_in`' \
    ./Cargo.toml 's/^tempfile = { version = "[^"]*"/tempfile = { version = "3.3"/' build_oldest
