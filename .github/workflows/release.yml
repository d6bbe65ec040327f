name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    # Its old C library lets the wheel and the program run on most Linux systems.
    container: quay.io/pypa/manylinux_2_28_x86_64
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust and choose Python
        run: |
          curl --proto '=https' --fail --silent https://sh.rustup.rs | sh -s -- -y --profile minimal --default-toolchain 1.95.0
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
          echo /opt/python/cp311-cp311/bin >>"$GITHUB_PATH"
          git config --global --add safe.directory "$PWD"
      - run: ci/just wheel --compatibility manylinux_2_28
      - run: ci/just dist
      - name: Try the wheel
        run: |
          python3 -m venv /tmp/new
          /tmp/new/bin/pip install dist/*.whl
          /tmp/new/bin/python -c 'import matheur; assert matheur.solve("hj/20-3-25-1", "exact").status == "optimal"'
      - uses: actions/upload-artifact@v6
        with:
          name: dist
          path: dist

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: dist
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes ./*.whl ./*.tar.gz
        env:
          GH_TOKEN: ${{ github.token }}
