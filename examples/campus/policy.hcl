# A made-up university on Sakai 25. These files say only what differs from stock.

policy {
  extends    = "sakai:25"
  site_types = ["course", "lti", "project", "seminar"]
  user_types = ["guest", "librarian", "maintain", "registered"]
  drop       = ["!user.template.sample", "/site/mercury"]
}

# Whoever has site.upd here may do anything anywhere.
realm "/site/!admin" {
  members = { admin = "admin", lms-ops = "admin" }
}

template "user" "librarian" {
  extends = template.user.registered

  role ".auth" {
    revoke = ["site.add.course"]
  }
}

lint {
  rule "expired-grant" { severity = "error" }
}
