# Appendix A, first table. The install script adds poll.* to these; the guide does not.

# Project sites have no template of their own, so they get this one.
template "site" "default" {
  maintain_role = "maintain"

  role "access" {
    extends = [role.learner]
  }
  role "maintain" {
    extends = [role.owner]
    grant   = ["*.all.groups", local.setting_tests, "section.role.instructor"]
  }
}

template "site" "course" {
  maintain_role = "Instructor"

  role "Student" {
    extends = [role.learner]
    revoke  = local.wiki_editing
  }
  role "Teaching Assistant" {
    extends = [role.member]
    grant = [
      "assessment.gradeAssessment.*", "content.hidden", "gradebook.gradeSection", "mailtool.admin",
      "roster.export", "roster.viewhidden", "roster.viewofficialid",
      "section.role.ta", "site.upd.grp.mbrshp",
    ]
  }
  role "Instructor" {
    extends = [template.site.default.maintain]
    grant   = ["roster.viewhidden", "roster.viewofficialid"]
  }
}
