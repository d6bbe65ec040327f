name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      # A new release brings new lints. `ci/requirements.txt` pins those for Python.
      RUSTUP_TOOLCHAIN: 1.95.0
    steps:
      - uses: actions/checkout@v5
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component rustfmt,clippy
      # HiGHS, just and the instance files.
      - uses: actions/cache@v5
        with:
          path: |
            ~/.cache/matheur
            ~/.cache/matheur-ci
            ~/.cargo/bin/just
            ~/.cargo/registry
          # Cargo would not compile HiGHS again for other flags.
          key: ${{ runner.os }}-${{ hashFiles('.cargo/config.toml') }}-${{ hashFiles('Cargo.lock') }}
          restore-keys: ${{ runner.os }}-${{ hashFiles('.cargo/config.toml') }}-
      - run: bash .ci/run
      - run: CARGO_TARGET_DIR=~/.cache/matheur-ci/target ci/docs --all
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: check
          path: results/check/junit.xml
