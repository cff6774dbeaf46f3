# The template for sites that another system launches through LTI.

template "site" "lti" {
  extends = template.site.course

  role "ContentDeveloper" { extends = [self.Instructor] }
  role "Learner" { extends = [self.Student] }

  role "Member" {
    extends = [role.reader]
    grant = [
      "asn.read", "asn.submit", "calendar.options", "disc.new", "disc.revise.own",
      "lessonbuilder.read", "poll.vote", "rubrics.evaluee", "signup.attend", "signup.view",
      "sitestats.own", "sitestats.usertracking.be.tracked",
      local.commons_own, "scorm.launch",
    ]
  }
  role "Manager" { extends = [self.Member] }
  role "Mentor" { extends = [self.Member] }
  role "Officer" { extends = [self.Member] }
}
