# realmc is built from a clone. Set the repository variable REALMC_GIT_URL to
# where yours is, and REALMC_GIT_REF to the branch or tag to use.
name: Permissions

on: pull_request

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    env:
      BASE: ${{ github.event.pull_request.base.sha }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # --base needs the history
      - uses: actions/setup-go@v5
        with:
          go-version: "1.26"
          cache: false
      - name: Install realmc
        env:
          URL: ${{ vars.REALMC_GIT_URL }}
          REF: ${{ vars.REALMC_GIT_REF || 'main' }}
        run: |
          git clone --depth 1 --branch "$REF" "${URL:?set the variable REALMC_GIT_URL}" "$RUNNER_TEMP/realmc"
          go install -C "$RUNNER_TEMP/realmc" ./cmd/realmc
      - run: realmc diff --base "$BASE" --format markdown >> "$GITHUB_STEP_SUMMARY"
      - run: realmc lint --base "$BASE" --format github
      - run: realmc test
      - run: realmc fmt --check
