locals {
  reading     = ["annc.read", "calendar.read", "content.read", "lessonbuilder.read", "site.visit"]
  group_aware = ["annc.*", "asn.*", "calendar.*", "content.*", "section.role.*", "site.visit"]
}

role "reader" {
  grant = local.reading
}

template "site" "course" {
  # Course sites are deleted by the registrar's office, never by their instructors.
  role "Instructor" {
    revoke = ["site.del"]
  }
  role "Auditor" {
    description   = "Follows the course without credit"
    provider_only = true
    extends       = [role.reader]
  }
}

template "group" "course" {
  role "Auditor" {
    extends = [role.reader]
    only    = local.group_aware
  }
}

# A seminar is a small course in which students share files and write the wiki.
template "site" "seminar" {
  extends = template.site.course
  drop    = ["Teaching Assistant"]

  role "Student" {
    grant = ["content.new", "content.revise.own", "content.delete.own", "rwiki.create", "rwiki.update"]
  }
}

template "group" "seminar" {
  extends = template.site.seminar
  only    = local.group_aware
}
