set positional-arguments

# One profile and one set of features for every recipe, so that HiGHS is compiled once.
shared := "--release --workspace --locked"
program := env("CARGO_TARGET_DIR", "target") / "release/matheur"

[private]
default:
    @{{ quote(just_executable()) }} --list --unsorted

# Regenerate the papers' tables; takes the arguments of `matheur reproduce`
reproduce *arguments: build
    @{{ quote(program) }} reproduce "$@"

# Run the tests; `just test -- --include-ignored` adds those that need public files or further tools
test *arguments:
    cargo test {{ shared }} "$@"

# Check every algorithm against recorded optima and trajectories
check *arguments: build
    @{{ quote(program) }} check "$@"

# Run any other command: just matheur solve orlib/cap41 --algo exact
matheur *arguments: build
    @{{ quote(program) }} "$@"

# The same with SCIP: just scip solve holmberg/p1 --algo mip --set solver=scip
scip *arguments:
    ci/scip build {{ shared }} --bin matheur
    @{{ quote(program) }} "$@"

# Check formatting, types and lints of the Rust code
lint:
    cargo fmt --all --check
    rustfmt --edition 2024 --check algorithms/*.rs
    cargo check {{ shared }} --all-targets
    cargo clippy {{ shared }} --all-targets -- -D warnings

# Download instance files
fetch *sets: build
    @{{ quote(program) }} fetch "$@"

# Time the kernels, the lab, and the solvers against their peers (about four hours, unless --reuse-baseline)
bench *arguments:
    cargo bench --workspace --locked --bench kernels
    cargo bench --workspace --locked --bench lab
    cargo bench --workspace --locked --bench checker
    cargo bench --workspace --locked --bench orlib -- "$@"
    ci/scip bench --workspace --locked --bench facilities -- "$@"
    cargo bench --workspace --locked --bench knapsacks -- "$@"
    cargo bench --workspace --locked --bench uncapacitated -- "$@"
    cargo build {{ shared }} --bin matheur
    python3 python/benches/any_mip.py --program {{ quote(program) }}
    cargo bench --workspace --locked --bench pits -- "$@"
    cargo bench --workspace --locked --bench handling
    cargo bench --workspace --locked --bench tours -- "$@"
    cargo bench --workspace --locked --bench survey -- "$@"
    cargo bench --workspace --locked --bench tuners

# Pack the program and its manual into dist/
dist: build
    #!/usr/bin/env bash
    set -euo pipefail
    name="matheur-$({{ quote(program) }} --version | cut -d' ' -f2)-$(uname -m)-$(uname -s | tr A-Z a-z)"
    rm -rf "dist/$name" && mkdir -p "dist/$name"
    cp {{ quote(program) }} "dist/$name"
    git ls-files -z README.md CHANGELOG.md 'LICENSE-*' CITATION.cff docs examples records reports 'baselines/*.md' | tar c --null -T - | tar x -C "dist/$name"
    tar czf "dist/$name.tar.gz" -C dist "$name"
    rm -r "dist/$name"
    echo "dist/$name.tar.gz"

# Build the Python wheel into dist/; takes the arguments of `maturin build`
wheel *arguments:
    #!/usr/bin/env bash
    set -euo pipefail
    if ! python3 -c 'import maturin' 2>/dev/null; then
        tools="${CARGO_TARGET_DIR:-target}/maturin"
        python3 -m venv "$tools" && "$tools/bin/pip" install --quiet "$(grep '^maturin=' ci/requirements.txt)"
        PATH="$(cd "$tools/bin" && pwd):$PATH"
    fi
    python3 -B python/build/backend.py
    MATURIN_NO_MISSING_BUILD_BACKEND_WARNING=1 python3 -m maturin build --release --out dist "$@"

# Build the program
build:
    cargo build {{ shared }} --bin matheur
