# What must stay true, whatever else changes.

assert "students never grade" {
  roles  = ["Student", "access"]
  cannot = ["asn.grade", "assessment.gradeAssessment.*", "gradebook.grade*"]
}

assert "instructors run their courses" {
  roles      = ["Instructor"]
  site_types = ["course"]
  can        = ["site.upd", "site.visit"]
}

assert "guests create no sites" {
  user_types = ["guest"]
  cannot     = ["site.add"]
}
