# Group templates.

role "in-group" {
  grant = [
    "annc.read", "asn.read", "asn.submit", "calendar.read", "content.read",
    "mailtool.send", "poll.vote", "site.visit",
  ]
}

role "group-staff" {
  extends = [role.in-group]
  grant = [
    local.announcing, local.assigning, local.filing, local.scheduling,
    "mailtool.admin", "roster.export",
  ]
}

template "group" "default" {
  role "access" {
    extends = [role.in-group]
    grant   = ["gradebook.viewOwnGrades", "roster.viewsection", "section.role.student"]
  }
  role "maintain" {
    extends = [role.group-staff]
    grant = [
      "gradebook.editAssignments", "gradebook.gradeAll", "poll.add", "poll.delete*", "poll.edit*",
      "roster.viewall", "section.role.instructor", "site.visit.unp",
    ]
  }
}

template "group" "course" {
  maintain_role = "Instructor"

  role "Student" {
    extends = [template.group.default.access]
  }
  role "Teaching Assistant" {
    extends = [role.group-staff]
    grant = [
      "gradebook.gradeSection", "roster.viewhidden", "roster.viewofficialid", "roster.viewsection",
      "section.role.ta",
    ]
  }
  role "Instructor" {
    extends = [template.group.default.maintain]
    grant   = ["roster.viewhidden", "roster.viewofficialid"]
  }
}
