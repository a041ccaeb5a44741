# Makes one package with an addon for each system, and tries it on each. It publishes nothing.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # The formulas are translated on Linux alone, so that every addon is of the same sources to the last bit.
  sources:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: npm ci
      - uses: actions/upload-artifact@v4
        with: { name: sources, path: native/generated, if-no-files-found: error }

  addon:
    needs: sources
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: darwin-arm64, runner: macos-15 }
          - { target: darwin-x64, runner: macos-15-intel }
          - { target: win32-x64, runner: windows-2022 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - uses: actions/download-artifact@v4
        with: { name: sources, path: native/generated }
      - run: npm ci --ignore-scripts
      - run: npx tsx scripts/prebuild.ts ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: addon-${{ matrix.target }}
          path: dist/addons/${{ matrix.target }}.node
          if-no-files-found: error

  # Debian 12's C++ runtime is the one that native/old-glibc.cpp is written for.
  package:
    needs: addon
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update && apt-get install -y --no-install-recommends cmake g++-aarch64-linux-gnu
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: "addon-*", path: dist/addons, merge-multiple: true }
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with: { name: package, path: "shockmesh-*.tgz", if-no-files-found: error }

  # `--backend native` fails where an addon is missing or does not load.
  try:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-22.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2022]
        node: [20, 24]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: npm init -y && npm install --ignore-scripts ./shockmesh-*.tgz && npx shockmesh info
      - run: |
          for backend in native wasm; do
            npx shockmesh airfoil naca0012 --mach 0.8 --alpha 1.25 --no-adapt --backend $backend --json > $backend.json
          done
          node -e "
            const [native, wasm] = ['./native.json', './wasm.json'].map((file) => require(file).forces);
            for (const name of ['cl', 'cd', 'cm']) require('node:assert')(Math.abs(native[name] - wasm[name]) < 1e-6, name);
          "
