# Add these jobs to the .gitlab-ci.yml that "realmc init" wrote.
.sakai:
  extends: .realmc
  stage: deploy
  tags: [sakai] # the runner that reaches the database
  variables:
    JOURNALS: /var/lib/realmc # a volume on the runner that outlives the jobs
    READER: mysql://reader@db.example.edu/sakai
    WRITER: mysql://sakai@db.example.edu/sakai
    CACHE_SECONDS: "900" # until no Sakai server has an old copy of a realm

# Choose "New pipeline" for the default branch. Set BACKFILL to true to change existing sites too.
# In the journals' folder, --gate also stops if an earlier apply is unfinished.
plan:
  extends: .sakai
  environment: { name: sakai-read, action: prepare }
  rules:
    - if: &deploying $CI_PIPELINE_SOURCE == "web" && $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  script:
    - cd "$JOURNALS"
    - |
      if [ -e "$CI_PIPELINE_ID.journal" ]; then
        echo "This pipeline has applied its plan already. Start a new pipeline."
        exit 1
      fi
    - realmc plan "$CI_PROJECT_DIR/$POLICY" --against "$READER" --backfill="${BACKFILL:-false}"
      --gate --save "$CI_PIPELINE_ID.plan"

# Read the plan, and then start this job. After an interruption, retry it: the same command finishes the apply.
apply:
  extends: .sakai
  needs: [plan]
  environment: { name: sakai-write }
  resource_group: sakai
  timeout: 6h
  rules:
    - if: *deploying
      when: manual
      allow_failure: false
  script:
    - cd "$JOURNALS"
    - realmc apply --db "$WRITER" --plan "$CI_PIPELINE_ID.plan" --journal "$CI_PIPELINE_ID.journal" --yes
    - |
      # An apply with nothing to do writes no journal.
      if [ -e "$CI_PIPELINE_ID.journal" ]; then
        sleep "$CACHE_SECONDS"
        realmc verify "$CI_PIPELINE_ID.journal" --db "$WRITER"
      fi
  after_script:
    - cp "$JOURNALS/$CI_PIPELINE_ID".* .
  artifacts:
    when: always
    expire_in: never
    paths: [$CI_PIPELINE_ID.*]

# Add a pipeline schedule for the default branch.
# plan changes nothing. With --prune, a template that only Sakai has is a difference too.
nightly:
  extends: .sakai
  needs: []
  environment: { name: sakai-read, action: verify }
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  script:
    - cd "$JOURNALS"
    - realmc plan "$CI_PROJECT_DIR/$POLICY" --against "$READER" --prune --strict
