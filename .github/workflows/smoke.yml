# A short recording on each system. This workflow has not been run yet.
name: Smoke recording

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  record:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        browser: [chrome, firefox]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
          cache: npm
      - run: npm ci --ignore-scripts
      - run: npm run build
      - if: runner.os == 'Windows'
        run: choco install ffmpeg --no-progress
      - run: node dist/cli/main.js doctor --install --browser ${{ matrix.browser }}
      - run: node scripts/smoke.js ${{ matrix.browser }}
