# Site templates, the workspace template and the sample site.

template "site" "default" {
  maintain_role = "maintain"

  role "access" {
    extends = [template.site.course.Student]
    grant   = ["mail.new", "roster.export", "roster.viewallmembers", local.wiki_editing]
  }
  role "maintain" {
    extends = [role.owner]
    grant = [
      "annc.all.groups", "asn.all.groups", local.setting_tests,
      "calendar.all.groups", "calendar.view.audience", "content.all.groups",
      "conditions.update.condition", setsubtract(["conversations.*"], ["conversations.anonymous.view"]),
      "dropbox.delete.any", "dropbox.write.any", "lessonbuilder.read", "lessonbuilder.upd",
      local.messaging, "msg.emailout", "msg.permissions.viewHidden.groups",
      "roster.viewgroup", "roster.viewprofile", "roster.viewsitevisits",
      "roster.viewcandidatedetails", "roster.viewemail", "roster.viewid",
      local.teaching_rubrics, "section.role.instructor", local.site_meetings, "site.roleswap",
      "sitestats.all", "sitestats.usertracking.track", "sitestats.view",
      "scorm.*", "tagservice.manage", "task.create",
    ]
  }
}

template "site" "course" {
  maintain_role = "Instructor"

  role "Student" {
    extends = [role.member]
    grant = [
      "asn.submit", local.taking_tests, "section.role.student", "signup.attend", "signup.view",
      "sitestats.own", "sitestats.usertracking.be.tracked",
    ]
  }
  role "Teaching Assistant" {
    extends = [role.member]
    grant = [
      "assessment.gradeAssessment.*", "content.hidden",
      "conversations.*.any", "conversations.moderate", "conversations.roletype.instructor",
      "conversations.statistics.view", "conversations.tag.create", "conversations.topic.pin",
      "conversations.grade", "conversations.topic.view.groups",
      "dropbox.maintain.own.groups", "gradebook.gradeSection", "mailtool.admin",
      "msg.permissions.viewHidden.groups",
      "roster.export", "roster.viewhidden", "roster.viewofficialphoto",
      "roster.viewemail", "roster.viewid",
      "rubrics.evaluator", local.wiki_editing, "section.role.ta", local.group_meetings,
      "site.upd.grp.mbrshp", "syllabus.*",
      setsubtract(["scorm.*"], ["scorm.launch"]), "tagservice.manage", "task.create",
    ]
  }
  role "Instructor" {
    extends = [template.site.default.maintain]
    grant   = ["roster.viewenrollmentstatus", "roster.viewhidden", "roster.viewofficialphoto"]
  }
}

realm "!site.user" {
  role "access" {
    extends = [role.participant]
    grant   = ["gradebook.viewOwnGrades", local.messaging, "rubrics.evaluee", local.wiki_editing]
  }
  role "maintain" {
    extends = [role.keeper]
    grant = [
      "calendar.view.audience", local.messaging, "msg.permissions.viewHidden.groups",
      local.teaching_rubrics, "task.create",
    ]
  }
}

realm "/site/mercury" {
  role "access" {
    extends = [role.participant]
    grant = [
      "asn.read", "asn.submit", "calendar.options", "dropbox.own", "gradebook.viewOwnGrades",
      "poll.vote", "roster.viewgroup", local.wiki_editing,
    ]
  }
  role "maintain" {
    extends = [role.owner]
  }
}
