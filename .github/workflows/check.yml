name: check

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python installer/check.py

  bundle:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        include:
          # A Linux bundle runs on no system older than the one that built it.
          - system: ubuntu-latest
            container: python:3.13-bookworm
    runs-on: ${{ matrix.system }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        if: ${{ !matrix.container }}
        with:
          python-version: "3.13"
          cache: pip
      - run: python installer/bundle.py
      - run: dist/NeuroMouse/neuromouse demo --seconds 20 --json
      - run: dist/NeuroMouse/install-neuromouse
      - run: dist/NeuroMouse/uninstall-neuromouse
      - uses: actions/upload-artifact@v4
        with:
          name: NeuroMouse-${{ matrix.system }}
          path: dist/NeuroMouse-*
