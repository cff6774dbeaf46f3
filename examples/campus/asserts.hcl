assert "students never grade" {
  roles  = ["Student", "Learner", "Auditor", "access"]
  cannot = ["asn.grade", "assessment.gradeAssessment.*", "gradebook.grade*"]
}

assert "instructors run their courses" {
  roles      = ["Instructor"]
  site_types = ["course", "seminar"]
  can        = ["site.upd", "site.visit", "gradebook.gradeAll"]
}

assert "only instructors open every drop box" {
  except_roles = ["Instructor"]
  site_types   = ["course", "seminar"]
  cannot       = ["dropbox.maintain"]
}

assert "guests create no sites" {
  user_types = ["guest"]
  cannot     = ["site.add"]
}
