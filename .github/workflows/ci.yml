# `actionlint` accepts this workflow, but it has never run: the project is not hosted on GitHub yet.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  checks:
    name: .ci/run
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      # The checks are written for Debian 12.
      image: rust:1.95-bookworm
      # Some tests of the command mount file systems, drop capabilities and use strace.
      options: --privileged
    steps:
      - uses: actions/checkout@v5
        with:
          # `compatibility` reads the releases from the history.
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: rustup component add clippy rustfmt
      - run: bash .ci/run

  tests:
    name: tests on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install stable --profile minimal --no-self-update
      - run: rustup default stable
      # In CI, a test that needs root or strace fails without them.
      - if: runner.os == 'Linux'
        name: Install strace, and run the tests as root
        run: |
          sudo apt-get update
          sudo apt-get install --yes strace
          arch=$(uname -m)
          echo "CARGO_TARGET_${arch^^}_UNKNOWN_LINUX_GNU_RUNNER=sudo -E" >>"$GITHUB_ENV"
      - run: cargo test --all-features
