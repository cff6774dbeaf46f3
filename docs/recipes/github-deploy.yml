# Copy this file to .github/workflows/. Start it by hand, under Actions.
name: Deploy permissions

on:
  workflow_dispatch:
    inputs:
      backfill:
        description: Also carry the templates' changes into existing sites
        type: boolean
        default: false

permissions:
  contents: read

concurrency: deploy-permissions

env:
  POLICY: "." # the policy's folder
  JOURNALS: /var/lib/realmc # a folder on the runner that outlives the jobs
  READER: mysql://reader@db.example.edu/sakai
  WRITER: mysql://sakai@db.example.edu/sakai
  CACHE_SECONDS: "900" # until no Sakai server has an old copy of a realm

defaults:
  run:
    shell: bash # with pipefail, so that a pipe hides no failure

jobs:
  plan:
    runs-on: self-hosted
    environment: sakai-read
    steps:
      - uses: actions/checkout@v7
      - uses: YOUR_ORG/realmc@0000000000000000000000000000000000000000
      # In the journals' folder, --gate also stops if an earlier apply is unfinished.
      - name: Save the plan
        env:
          REALMC_DB_PASSWORD: ${{ secrets.REALMC_DB_PASSWORD }}
          BACKFILL: ${{ inputs.backfill }}
        run: |
          cd "$JOURNALS"
          if [ -e "$GITHUB_RUN_ID.journal" ]; then
            echo "This run has applied its plan already. Start a new run."
            exit 1
          fi
          realmc plan "$GITHUB_WORKSPACE/$POLICY" --against "$READER" --backfill="$BACKFILL" \
            --gate --save "$GITHUB_RUN_ID.plan" --format markdown | tee -a "$GITHUB_STEP_SUMMARY"

  # After an interruption, choose "Re-run failed jobs": the same command then finishes the apply.
  apply:
    needs: plan
    runs-on: self-hosted
    environment: sakai-write # its required reviewers read the plan first
    steps:
      - uses: YOUR_ORG/realmc@0000000000000000000000000000000000000000
      - name: Apply the saved plan
        env:
          REALMC_DB_PASSWORD: ${{ secrets.REALMC_DB_PASSWORD }}
        run: |
          cd "$JOURNALS"
          realmc apply --db "$WRITER" --plan "$GITHUB_RUN_ID.plan" --journal "$GITHUB_RUN_ID.journal" --yes
      - name: Keep a copy of the plan and the journal
        if: ${{ always() }}
        uses: actions/upload-artifact@v7
        with:
          name: journal-${{ github.run_attempt }}
          path: ${{ env.JOURNALS }}/${{ github.run_id }}.*
      - name: Verify, once Sakai's caches have expired
        env:
          REALMC_DB_PASSWORD: ${{ secrets.REALMC_DB_PASSWORD }}
        run: |
          cd "$JOURNALS"
          # An apply with nothing to do writes no journal.
          if [ -e "$GITHUB_RUN_ID.journal" ]; then
            sleep "$CACHE_SECONDS"
            realmc verify "$GITHUB_RUN_ID.journal" --db "$WRITER"
          fi
