# What the site templates, the workspace and the sample site have in common.
# No tool uses disc.* any more, but the install script still seeds it.

role "reader" {
  grant = [
    "annc.read", "calendar.read", "chat.read", "content.read", "disc.read",
    "mail.read", "rwiki.read", "site.visit",
  ]
}

role "participant" {
  extends = [role.reader]
  grant   = ["chat.new", "disc.new", "disc.revise.own", "mailtool.send"]
}

# What students and teaching assistants share.
role "member" {
  extends = [role.participant]
  grant = [
    "asn.read", "calendar.options",
    local.commons_own,
    "conversations.*.own", "conversations.comment.create", "conversations.discussion.create",
    "conversations.post.create", "conversations.post.react", "conversations.question.create",
    "conversations.post.upvote", "conversations.topic.tag",
    "dropbox.delete.own", "dropbox.own", "dropbox.write.own", "gradebook.viewOwnGrades",
    "lessonbuilder.read", local.messaging, "poll.vote", "roster.viewprofile", "rubrics.evaluee",
    "scorm.launch",
  ]
}

# Runs the tools that a workspace has too.
role "keeper" {
  extends = [role.participant]
  grant = [
    local.announcing, local.filing, local.scheduling, "calendar.options",
    "chat.delete.*", "chat.new.channel", "chat.revise.channel",
    "disc.delete.any", "disc.delete.own", "disc.new.topic", "disc.revise.any",
    "dropbox.maintain", "gradebook.editAssignments", "gradebook.gradeAll",
    "mail.delete.any", "mail.new", "mailtool.admin", "realm.del", "realm.upd",
    "rwiki.admin", local.wiki_editing,
    "site.upd*", "site.viewRoster", "site.visit.unp", "syllabus.*",
  ]
}

role "owner" {
  extends = [role.keeper]
  grant = [
    local.assigning, "asn.read", "asn.receive.notifications", "asn.submit",
    "commons.*.any", "commons.*.create",
    "poll.*", "roster.export", "roster.viewallmembers", "site.del",
  ]
}

locals {
  announcing     = ["annc.delete.*", "annc.new", "annc.read.drafts", "annc.revise.*"]
  assigning      = ["asn.delete", "asn.grade", "asn.new", "asn.revise"]
  commons_own    = ["commons.*.create", "commons.*.own", "commons.*.read.any"]
  filing         = ["content.delete.*", "content.hidden", "content.new", "content.revise.*"]
  group_meetings = ["signup.*.group", "signup.attend.all", "signup.view.all"]
  messaging      = setsubtract(["msg.permissions.allowToField.*"], ["msg.permissions.allowToField.myGroupRoles"])
  scheduling     = ["calendar.delete.*", "calendar.import", "calendar.new", "calendar.revise.*", "calendar.subscribe"]
  setting_tests  = setsubtract(["assessment.*"], local.taking_tests)
  site_meetings  = ["signup.*.site", "signup.view.all"]
  taking_tests   = ["assessment.submitAssessmentForGrade", "assessment.takeAssessment"]
  wiki_editing   = ["rwiki.create", "rwiki.update"]

  teaching_rubrics = ["rubrics.editor", "rubrics.evaluator", "rubrics.evaluee", "rubrics.manager.view"]
}
