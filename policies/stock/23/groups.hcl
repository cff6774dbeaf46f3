# Group templates.

role "in-group" {
  grant = ["annc.read", "asn.read", "calendar.read", "content.read", "mailtool.send", "poll.vote", "site.visit"]
}

role "group-staff" {
  extends = [role.in-group]
  grant   = [local.announcing, local.assigning, local.filing, local.scheduling, "mailtool.admin", "task.create"]
}

template "group" "default" {
  role "access" {
    extends = [role.in-group]
    grant = [
      "asn.submit", "gradebook.viewOwnGrades", "roster.viewgroup", "section.role.student",
      "signup.attend", "signup.view",
    ]
  }
  role "maintain" {
    extends = [role.group-staff]
    grant = [
      "asn.receive.notifications", "asn.submit", "gradebook.editAssignments", "gradebook.gradeAll",
      "poll.add", "poll.delete*", "poll.edit*", "realm.del", "realm.upd",
      "section.role.instructor", local.site_meetings, "site.viewRoster", "site.visit.unp",
    ]
  }
}

template "group" "course" {
  maintain_role = "Instructor"

  role "Student" {
    extends = [template.group.default.access]
    grant   = ["roster.viewallmembers"]
  }
  role "Teaching Assistant" {
    extends = [role.group-staff]
    grant = [
      "dropbox.maintain.own.groups", "gradebook.gradeSection",
      "roster.viewallmembers", "roster.viewgroup", "roster.viewhidden", "roster.viewsitevisits",
      "section.role.ta", local.group_meetings,
    ]
  }
  role "Instructor" {
    extends = [template.group.default.maintain]
    grant   = ["roster.viewhidden"]
  }
}
