# A ladder of shared roles, from which both templates take theirs.

locals {
  taking_tests  = ["assessment.submitAssessmentForGrade", "assessment.takeAssessment"]
  setting_tests = setsubtract(["assessment.*"], local.taking_tests)
}

role "reader" {
  grant = [
    "annc.read", "asn.read", "calendar.read", "chat.read", "content.read",
    "dis.path.read", "disc.read", "mail.read", "rwiki.read", "site.visit",
  ]
}

role "observer" {
  extends = [role.reader]
  grant   = ["dis.dis.read", "dis.step.read", "melete.student"]
}

role "participant" {
  extends = [role.reader]
  grant   = ["asn.submit", "chat.new", "dis.path.upd", "dis.status.read", "disc.new", "disc.revise.own"]
}

role "learner" {
  extends = [role.participant]
  grant   = [local.taking_tests, "dropbox.own", "gradebook.viewOwnGrades", "melete.student", "section.role.student"]
}

# Adds to the site's content.
role "contributor" {
  extends = [role.participant]
  grant = [
    "annc.delete.own", "annc.new", "annc.revise.own",
    "calendar.delete", "calendar.new", "calendar.revise",
    "content.new",
    "content.revise",
    "content.delete",
    "dis.status.add", "dis.status.del", "disc.new.topic", "mail.new",
    "realm.del", "realm.upd", "rwiki.create", "rwiki.update", "site.viewRoster",
  ]
}

# Sets and grades work, and configures the site.
role "staff" {
  extends = [role.contributor]
  grant = [
    "annc.all.groups", "annc.read.drafts", "annc.revise.any",
    "asn.grade", "asn.new", "asn.revise", local.setting_tests,
    "dis.step.read", "dropbox.maintain", "gradebook.editAssignments", "melete.author",
    "metaobj.create", "metaobj.edit", "metaobj.publish", "rwiki.admin", "site.upd", "site.visit.unp",
  ]
}

# Also deletes other people's work, and grades everyone.
role "organizer" {
  extends = [role.staff]
  grant = [
    "annc.delete.any", "asn.delete", "disc.delete.*", "disc.revise.any", "gradebook.gradeAll",
    "mail.delete.any", "metaobj.suggest.global.publish", "section.role.instructor",
  ]
}

# Also moderates chat and keeps the dissertation checklists.
role "lead" {
  extends = [role.organizer]
  grant   = ["chat.delete.*", "dis.dis.*", "dis.status.upd", "dis.step.add", "dis.step.del", "dis.step.upd"]
}

# The appendix's text says that Owner differs from Instructor only in site.del.
# Its table also differs in seven dis.* permissions, and the table is followed here.
role "owner" {
  extends = [role.lead]
  grant   = ["dis.path.add", "dis.path.del", "site.del"]
  revoke  = ["dis.path.upd"]
}
