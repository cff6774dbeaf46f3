# A local tool, and its roll-out, in one file.

permission "attendance.view" {
  description = "See own attendance"
  access      = "read"
  scope       = "site"
}

permission "attendance.take" {
  description = "Record who attended"
  access      = "manage"
  scope       = "site"
  implies     = ["attendance.view"]
}

grant "attendance-for-staff" {
  permissions = ["attendance.take"]
  to          = [template.site.course.Instructor, template.site.course["Teaching Assistant"]]
}

grant "attendance-for-students" {
  permissions = ["attendance.view"]
  to          = [template.site.course.Student]
}

grant "attendance-in-older-sites" {
  permissions = ["attendance.take"]
  to          = [helper.Instructor]
  reason      = "Until the sites made before the roll-out are backfilled"
  expires     = "2099-06-30"
}
