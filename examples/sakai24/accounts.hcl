# Account templates. An account gets its type's template and the default one, added up.

template "user" "default" {
  role ".anon" {
    grant = ["user.add"]
  }
  role ".auth" {
    grant = ["prefs.*", "realm.add", "realm.upd.own", "site.add.usersite", "user.add", "user.upd.own"]
  }
}

template "user" "guest" {
  extends = template.user.default
}

template "user" "registered" {
  extends = template.user.default

  role ".auth" {
    grant = ["site.add"]
  }
}

template "user" "maintain" {
  extends = template.user.registered
}

template "user" "sample" {
  extends = template.user.registered
}
