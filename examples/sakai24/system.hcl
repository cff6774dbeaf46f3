# The realms that are not templates for sites, groups or accounts.

helper {
  role "maintain" {
    grant = ["realm.del", "realm.upd"]
  }
}

realm "/site/!admin" {
  maintain_role = "admin"

  role "admin" {
    grant = ["site.upd"]
  }
}

# Each person's workspace starts as a copy of this.
realm "!site.user" {
  role "access" {
    extends = [role.participant]
    grant   = ["gradebook.viewOwnGrades"]
  }
  role "maintain" {
    extends = [role.keeper]
  }
}

# The sample site.
realm "/site/mercury" {
  role "access" {
    extends = [role.member]
    grant   = ["poll.vote"]
  }
  role "maintain" {
    extends = [role.owner]
    grant   = ["poll.*"]
  }
}

realm "!pubview" {
  role "pubview" {
    grant = ["annc.read", "calendar.read", "chat.read", "content.read", "disc.read", "mail.read", "site.visit"]
  }
}

realm "/site/!gateway" {
  role ".anon" { grant = ["site.visit"] }
  role ".auth" { grant = ["site.visit"] }
}

realm "/site/!error" {
  extends = realm["/site/!gateway"]
}

realm "/site/!urlError" {
  extends = realm["/site/!gateway"]
}

realm "/announcement/channel/!site/motd" {
  role ".anon" { grant = ["annc.read"] }
  role ".auth" { grant = ["annc.read"] }
}

realm "/content/public/" {
  role ".anon" { grant = ["content.read"] }
  role ".auth" { grant = ["content.read"] }
}

realm "/content/attachment/" {
  extends = realm["/content/public/"]

  role ".auth" {
    grant = local.filing
  }
}
