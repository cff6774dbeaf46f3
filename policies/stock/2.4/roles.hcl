# What the site templates, the workspace and the sample site have in common.

role "participant" {
  grant = [
    "annc.read", "calendar.read", "chat.new", "chat.read", "content.read",
    "disc.new", "disc.read", "disc.revise.own", "mail.read", "mailtool.send",
    "rwiki.read", "site.visit",
  ]
}

role "member" {
  extends = [role.participant]
  grant = [
    "asn.read", "asn.submit", "dropbox.own", "gradebook.viewOwnGrades",
    "poll.vote", "roster.viewsection",
  ]
}

# Runs the tools that a workspace has too.
role "keeper" {
  extends = [role.participant]
  grant = [
    local.announcing, local.scheduling, local.filing,
    "chat.delete.*", "chat.new.channel", "chat.revise.channel",
    "disc.delete.*", "disc.new.topic", "disc.revise.any",
    "dropbox.maintain", "gradebook.editAssignments", "gradebook.gradeAll",
    "mail.delete.any", "mail.new", "mailtool.admin", "realm.del", "realm.upd",
    "rwiki.admin", local.wiki_editing, "site.upd", "site.visit.unp",
  ]
}

role "owner" {
  extends = [role.keeper]
  grant = [
    local.assigning, "asn.read", "asn.submit",
    "metaobj.create", "metaobj.delete", "metaobj.edit", "metaobj.publish", "metaobj.suggest.global.publish",
    "poll.*", "roster.export", "roster.viewall", "site.del",
  ]
}

locals {
  announcing   = ["annc.delete.*", "annc.new", "annc.read.drafts", "annc.revise.*"]
  assigning    = ["asn.delete", "asn.grade", "asn.new", "asn.revise"]
  filing       = ["content.delete.*", "content.hidden", "content.new", "content.revise.*"]
  scheduling   = ["calendar.delete.*", "calendar.new", "calendar.revise.*"]
  taking_tests = ["assessment.submitAssessmentForGrade", "assessment.takeAssessment"]
  wiki_editing = ["rwiki.create", "rwiki.update"]
}
