# The template for sites that another system launches through LTI.

template "site" "lti" {
  maintain_role = "Instructor"

  role "Guest" {
    extends = [role.reader]
    grant = [
      "asn.read", "dropbox.own", "gradebook.viewOwnGrades", "lessonbuilder.read", local.messaging,
      "roster.viewallmembers", "roster.viewprofile", "section.role.student",
    ]
  }
  role "Observer" {
    extends = [self.Guest]
    grant   = ["msg.permissions.viewHidden.groups"]
  }

  role "Learner" {
    extends = [self.Guest, role.participant]
    grant   = ["asn.submit", local.taking_tests, "mail.new", "roster.export", local.wiki_editing]
  }
  role "Alumni" { extends = [self.Learner] }
  role "Member" { extends = [self.Learner] }
  role "Other" { extends = [self.Learner] }
  role "ProspectiveStudent" { extends = [self.Learner] }
  role "Student" { extends = [self.Learner] }

  role "Mentor" { extends = [self.Learner, self.Observer] }
  role "Staff" { extends = [self.Mentor] }
  role "Faculty" {
    extends = [self.Mentor]
    grant   = ["lessonbuilder.upd", "site.roleswap", "sitestats.all", "sitestats.view"]
  }

  role "Administrator" {
    extends = [role.owner]
    grant = [
      "*.all.groups", local.setting_tests, "lessonbuilder.read", "lessonbuilder.upd",
      local.messaging, "msg.emailout", "msg.permissions.viewHidden.groups",
      "roster.viewgroup", "roster.viewprofile", "roster.viewsitevisits",
      "section.role.instructor", "site.roleswap", "sitestats.all", "sitestats.view",
    ]
    revoke = ["calendar.options", "poll.*", "syllabus.*"]
  }
  role "Instructor" {
    extends = [self.Administrator]
    grant   = ["calendar.view.audience"]
  }
}
