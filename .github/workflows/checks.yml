name: Checks

on:
  pull_request:
  workflow_call: # pages.yml runs these before it publishes.

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - name: Install Poppler and LaTeX # The runner has Chrome.
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y -qq poppler-utils texlive-latex-base texlive-latex-recommended
      - run: make lint
      - run: make test

  statistics:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m pip install -r requirements.txt
      - run: python -m pytest ztpgini tests/model tests/estimation tests/analysis tests/studies
