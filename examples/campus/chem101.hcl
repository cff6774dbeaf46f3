# One site that needs more than its template.

site "CHEM_101" {
  type        = "course"
  joiner_role = "Student"

  role "Student" {
    grant = ["rwiki.update"]
  }

  folder "Labs" {
    role "Student" { grant = ["content.new", "content.revise.own"] }
  }

  wiki_page "Safety rules" {
    role "Student" { revoke = ["rwiki.update"] }
  }
}
