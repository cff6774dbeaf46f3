permission "local.it's&;" {
  description = "A name that needs quoting"
  access      = "read"
  scope       = "site"
}

template "site" "course" {
  drop = ["Suspended"]

  role "Student" {
    description = "Line one\nit's \\ 100% & more; /\n/\n-- é"
    grant       = ["annc.new"]
    revoke      = ["chat.read", "chat.new"]
  }
  role "Näw 'r' \\ & -- 🎓" {
    description = "New"
    grant       = ["site.visit", "local.it's&;"]
  }
  role "Empty" { provider_only = true }
  role "Dean's Delegate" { revoke = ["annc.read", "content.read", "site.visit"] }
}

template "site" "project" {
  maintain_role = "Chair"

  role "Chair" { extends = [self.Organizer] }
}

# Committees fell back to the default template until now.
template "site" "committee" {
  extends = template.site.default

  # realmc:ignore learner-privilege: members prepare the site together
  role "access" { grant = ["site.visit.unp"] }
}

template "group" "course" {
  role "Student" { grant = ["annc.new"] }
}

realm "!site.user" {
  role "maintain" { grant = ["poll.add", "poll.vote"] }
}

helper {
  drop = ["Teaching Assistant"]
}

realm "/site/!admin" {
  members = { admin = "admin", user002 = "admin" }
}

site "CHEM_100" {
  type        = "course"
  joiner_role = "Student"
  members     = { user023 = "Student", user049 = "Instructor", user003 = "Teaching Assistant" }

  folder "Labs" {
    role "Student" { grant = ["content.new"] }
  }
}

site "NOWHERE" {
  type = "course"
}
