# Site templates, the workspace template and the sample site.

template "site" "default" {
  maintain_role = "maintain"

  role "access" {
    extends = [role.member]
    grant   = [local.taking_tests, local.wiki_editing, "section.role.student"]
  }
  role "maintain" {
    extends = [role.owner]
    grant   = ["*.all.groups", setsubtract(["assessment.*"], local.taking_tests), "section.role.instructor"]
  }
}

template "site" "course" {
  maintain_role = "Instructor"

  role "Student" {
    extends = [template.site.default.access]
    revoke  = local.wiki_editing
  }
  role "Teaching Assistant" {
    extends = [role.member]
    grant = [
      "assessment.gradeAssessment.*", "content.hidden", "gradebook.gradeSection", "mailtool.admin",
      "roster.export", "roster.viewhidden", "roster.viewofficialid", local.wiki_editing,
      "section.role.ta", "site.upd.grp.mbrshp",
    ]
  }
  role "Instructor" {
    extends = [template.site.default.maintain]
    grant   = ["roster.viewhidden", "roster.viewofficialid"]
  }
}

realm "!site.user" {
  role "access" {
    extends = [role.participant]
    grant   = ["gradebook.viewOwnGrades", local.wiki_editing]
  }
  role "maintain" {
    extends = [role.keeper]
  }
}

realm "/site/mercury" {
  role "access" {
    extends = [role.member]
    grant   = local.wiki_editing
  }
  role "maintain" {
    extends = [role.owner]
  }
}
