template "site" "course" {
  maintain_role = "Owner"

  role "Owner" {
    extends = [role.owner]
  }
  role "Instructor" {
    extends = [role.lead]
    grant   = ["dis.grp.*"]
  }
  role "Affiliate" {
    extends = [self.Instructor]
    revoke = [
      # realmc:ignore missing-prerequisite: as in the table; the appendix gives no reason
      "annc.read",
      # realmc:ignore missing-prerequisite: on purpose; Affiliates are in many sites, and were flooded with their email
      "mail.read",
    ]
  }
  role "Assistant" {
    extends = [role.staff]
    grant   = ["gradebook.gradeSection", "section.role.ta"]
  }
  role "Student" {
    extends = [role.learner]
    grant   = ["dis.dis.read", "dis.path.add", "dis.path.del"]
  }
  role "Observer" {
    extends = [role.observer]
  }
}
