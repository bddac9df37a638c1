# A version tag makes a draft release with every platform's packages, and the unit's firmware.
name: Release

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
  # Built once, so that every package carries the same bytes.
  firmware:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update && rustup default stable
      - run: packaging/firmware
      - uses: actions/upload-artifact@v4
        with:
          name: firmware
          path: target/firmware-image/*
          if-no-files-found: error

  package:
    needs: firmware
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest Linux that the program is to run on. Its script installs Rust.
          - { platform: linux, runner: ubuntu-latest, container: "debian:12" }
          - { platform: windows, runner: windows-2022 }
          - { platform: macos, runner: macos-15 }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: firmware
          path: firmware-image
      - run: rustup update stable --no-self-update && rustup default stable
        if: ${{ !matrix.container }}
      - run: packaging/${{ matrix.platform }}/build
        env:
          CH70_FIRMWARE: firmware-image
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: target/packages/ch70[-_]*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: package
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packages
          merge-multiple: true
      - run: (cd packages && sha256sum -- * >../SHA256SUMS)
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes packages/* SHA256SUMS
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
