# Copy this file to .github/workflows/.
name: Compare Sakai with the policy

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  POLICY: "." # the policy's folder
  JOURNALS: /var/lib/realmc # as in the deploy workflow
  READER: mysql://reader@db.example.edu/sakai

defaults:
  run:
    shell: bash # with pipefail, so that a pipe hides no failure

jobs:
  nightly:
    runs-on: self-hosted
    environment: sakai-read
    steps:
      - uses: actions/checkout@v7
      - uses: YOUR_ORG/realmc@0000000000000000000000000000000000000000
      # plan changes nothing. With --prune, a template that only Sakai has is a difference too.
      - name: Fail if Sakai differs from the policy
        env:
          REALMC_DB_PASSWORD: ${{ secrets.REALMC_DB_PASSWORD }}
        run: |
          cd "$JOURNALS"
          realmc plan "$GITHUB_WORKSPACE/$POLICY" --against "$READER" \
            --prune --strict --format markdown | tee -a "$GITHUB_STEP_SUMMARY"
