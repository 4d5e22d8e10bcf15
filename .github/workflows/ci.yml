name: CI

"on":
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: debian:bookworm
      # The tests make namespaces and mounts, and buildah's overlays cannot lie on Docker's.
      options: --privileged --init
      volumes: [/cache]
    env:
      XDG_CACHE_HOME: /cache
    steps:
      # Without git, the checkout would be a plain folder.
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  image:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        platform: [linux/amd64, linux/arm64, linux/arm/v7]
    steps:
      - uses: actions/checkout@v5
      - run: docker buildx build --load --platform ${{ matrix.platform }} --tag sicp2mqtt .
      - if: matrix.platform == 'linux/amd64'
        run: |
          docker run --rm --read-only sicp2mqtt check lobby=192.0.2.10
          docker compose --project-directory docker --profile gateway --profile demo config --quiet
