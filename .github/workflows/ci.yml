name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - if: runner.os == 'Linux'
        run: npm run lint && npm run typecheck && npm test && npm run test:panels
      - name: Download the official Electron
        run: node node_modules/electron/install.js
      - run: node build/test.mjs desktop libraries shell main-job

  # Publishes, migrates and loads on real servers, in the Debian release that the tests are written for.
  conformance:
    runs-on: ubuntu-latest
    container: node:22-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/install-packages
      - run: npm ci
      - run: npm run test:conformance
