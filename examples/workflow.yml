# Copy this to .github/workflows/check.yml, and set the repository variable MATHEUR_WHEEL to the address
# of the wheel in a release of matheur. To build it from its source, set that to git+URL.
name: check

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install "${WHEEL:?set the repository variable MATHEUR_WHEEL}"
        env:
          WHEEL: ${{ vars.MATHEUR_WHEEL }}
      - run: if [ -f requirements.txt ]; then pip install --requirement requirements.txt; fi
      - run: matheur check study.toml --junit junit.xml
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: check
          path: junit.xml
