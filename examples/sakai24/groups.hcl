# In 2.4, whoever holds a site role that the group template lacks vanishes from groups.

role "in-group" {
  grant = ["annc.read", local.coursework, "calendar.read", "content.read", "mailtool.send", "poll.vote", "site.visit"]
}

role "group-staff" {
  extends = [role.in-group]
  grant = [
    local.announcing, local.assigning, local.filing, local.scheduling,
    "content.hidden", "mailtool.admin", "roster.export",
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

# Not from the guide or the install script. Without these two, portfolio sites
# would get the default group template, which has none of their roles.

locals {
  group_aware = ["annc.*", "asn.*", "calendar.*", "content.*", "section.role.*", "site.visit*"]
}

template "group" "portfolio" {
  extends = template.site.portfolio
  only    = local.group_aware
}

template "group" "portfolioAdmin" {
  extends = template.site.portfolioAdmin
  only    = local.group_aware
}
