# Not from the appendix. Groups need the same roles as their site, so each group
# template is its site template, kept to what a group can use in 2.1.

locals {
  group_aware = ["annc.*", "section.role.*", "site.visit"]
}

template "group" "course" {
  extends = template.site.course
  only    = local.group_aware
}

template "group" "project" {
  extends = template.site.project
  only    = local.group_aware
}
