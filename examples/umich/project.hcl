template "site" "project" {
  maintain_role = "Owner"

  role "Owner" {
    extends = [role.owner]
  }
  role "Organizer" {
    extends = [role.organizer]
  }
  role "Member" {
    extends = [
      role.learner,
      # realmc:ignore learner-privilege: as in the table; Member holds realm.upd and realm.del, and edits anyone's files and events
      role.contributor,
    ]
    grant = ["dis.status.upd"]
  }
  role "Observer" {
    extends = [role.observer]
  }
}
