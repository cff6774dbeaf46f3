# Building blocks. A shared role is in no realm until a realm's role extends it.

locals {
  announcing   = ["annc.delete.*", "annc.new", "annc.read.drafts", "annc.revise.*"]
  assigning    = ["asn.delete", "asn.grade", "asn.new", "asn.revise"]
  coursework   = ["asn.read", "asn.submit"]
  forms        = setsubtract(["metaobj.*"], ["metaobj.export"])
  scheduling   = ["calendar.delete.*", "calendar.new", "calendar.revise.*"]
  wiki_editing = ["rwiki.create", "rwiki.update"]

  taking_tests  = ["assessment.submitAssessmentForGrade", "assessment.takeAssessment"]
  setting_tests = setsubtract(["assessment.*"], local.taking_tests)

  # In 2.4 nothing can be deleted from Resources without the matching revise.
  filing = [
    "content.new",
    "content.revise.any",
    "content.revise.own",
    "content.delete.any",
    "content.delete.own",
  ]
}

# Reads everything, and joins in chat, Discussion and the wiki.
role "participant" {
  grant = [
    "annc.read", "calendar.read", "chat.new", "chat.read", "content.read",
    "disc.new", "disc.read", "disc.revise.own", "mail.read", "mailtool.send",
    "rwiki.read", local.wiki_editing, "site.visit",
  ]
}

# Hands in work and sees how it was graded.
role "member" {
  extends = [role.participant]
  grant   = [local.coursework, "dropbox.own", "gradebook.viewOwnGrades", "roster.viewsection"]
}

role "learner" {
  extends = [role.member]
  grant   = [local.taking_tests, "section.role.student"]
}

# Runs the tools that a workspace has too.
role "keeper" {
  extends = [role.participant]
  grant = [
    local.announcing, local.scheduling, local.filing, "content.hidden",
    "chat.delete.*", "chat.*.channel", "disc.delete.*", "disc.new.topic", "disc.revise.any",
    "dropbox.maintain", "gradebook.editAssignments", "gradebook.gradeAll",
    "mail.delete.any", "mail.new", "mailtool.admin", "realm.del", "realm.upd",
    "rwiki.admin", "site.upd", "site.visit.unp",
  ]
}

# Runs a whole site.
role "owner" {
  extends = [role.keeper]
  grant   = [local.assigning, local.coursework, local.forms, "roster.export", "roster.viewall", "site.del"]
}
