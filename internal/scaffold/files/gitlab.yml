# realmc is built from a clone. Set the CI/CD variable REALMC_GIT_URL to where
# yours is, and REALMC_GIT_REF to the branch or tag to use.
permissions:
  image: golang:1.26
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    GIT_DEPTH: 0 # --base needs the history
  before_script:
    - git clone --depth 1 --branch "${REALMC_GIT_REF:-main}" "${REALMC_GIT_URL:?set the variable REALMC_GIT_URL}" /tmp/realmc
    - go install -C /tmp/realmc ./cmd/realmc
  script:
    - realmc diff --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" --format markdown -o permissions.md
    - realmc lint --base "$CI_MERGE_REQUEST_DIFF_BASE_SHA" --format gitlab -o code-quality.json
    - realmc test --format junit -o asserts.xml
    - realmc fmt --check
  artifacts:
    when: always
    expose_as: Permission changes
    paths: [permissions.md]
    reports:
      codequality: code-quality.json
      junit: asserts.xml
