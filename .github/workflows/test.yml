name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    name: PostgreSQL ${{ matrix.postgres }}, ${{ matrix.cxx }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # Each system brings its own PostgreSQL.
        include:
          - {image: 'debian:bookworm', postgres: 15, cxx: g++}
          - {image: 'ubuntu:24.04', postgres: 16, cxx: g++}
          - {image: 'debian:trixie', postgres: 17, cxx: g++}
          - {image: 'debian:trixie', postgres: 17, cxx: clang++}
          - {image: 'debian:sid', postgres: 18, cxx: g++}
    container:
      image: ${{ matrix.image }}
      # The crash tests leave orphaned processes, which something must reap.
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test
        env:
          CXX: ${{ matrix.cxx }}
          RANGE3D_LONG_TESTS: 1
      - run: scripts/test regress
        env:
          CXX: ${{ matrix.cxx }}
          TEST_BUILD: 'no'

  upgrade:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    container:
      image: debian:bookworm
      options: --init
    steps:
      # Without git, the checkout would lack the earlier releases.
      - run: apt-get update && apt-get install -y git
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global safe.directory "$PWD" && scripts/test-upgrade

  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    # Formatting differs between versions of clang-format.
    container: debian:bookworm
    steps:
      - uses: actions/checkout@v4
      - run: scripts/lint
