# Sites, realms, accounts, and who is in them.

tool "alias" {
  permission "alias.add" {
    description = "Give a site or mailbox a short name"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "alias.del" {
    description = "Remove a short name"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "alias.upd" {
    description = "Point a short name somewhere else"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}

tool "coursemanagement" {
  permission "cm.admin" {
    description = "Change terms, courses and enrolments in course management"
    access      = "admin"
    scope       = "account"
    checked     = ["22", "23", "25"]
  }

  permission "course_site_publish_service.publish" {
    description = "Run the job that publishes course sites before term"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23"]
  }

  permission "course_site_removal_service.removal" {
    description = "Run the job that withdraws course sites after term"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23"]
  }
}

tool "oauth" {
  permission "oauth.admin" {
    description = "Manage the applications that may sign in through OAuth"
    access      = "admin"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "pasystem" {
  permission "pasystem.manage" {
    description = "Post banners and pop-ups across the whole system"
    access      = "admin"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "portal" {
  permission "portal.chat.permitted" {
    description = "Use the portal's instant chat"
    access      = "write"
    scope       = "site"
    current     = ["22", "23"]
  }
}

tool "preferences" {
  permission "prefs.add" {
    description = "Save own preferences for the first time"
    access      = "write"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "prefs.del" {
    description = "Clear own preferences"
    access      = "write"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "prefs.upd" {
    description = "Change own preferences"
    access      = "write"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}

tool "profile" {
  permission "profile.save" {
    description = "Save a profile"
    access      = "write"
    scope       = "account"
    checked     = ["22", "23", "25"]
  }
}

tool "realm" {
  permission "realm.add" {
    description = "Create realms, as making a site or workspace does"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "realm.del" {
    description = "Delete the realm of a site or group"
    access      = "admin"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "realm.upd" {
    description = "Change a realm's roles, permissions and members"
    access      = "admin"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "realm.upd.own" {
    description = "Join and leave sites"
    access      = "write"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "realm.view.all" {
    description = "List every realm in the system"
    access      = "admin"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "roster" {
  permission "roster.export" {
    description = "Download the roster"
    access      = "read"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "roster.viewHidden" {
    description = "See members who chose to hide (spelled with a capital H)"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "roster.viewall" {
    description = "See everyone on the roster"
    access      = "read"
    scope       = "site"
    current     = ["2.4"]
    replaced_by = ["roster.viewallmembers"]
  }

  permission "roster.viewallmembers" {
    description = "See every member on the roster"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewcandidatedetails" {
    description = "See members' special needs and other notes"
    access      = "manage"
    scope       = "site"
    current     = ["23", "25"]
  }

  permission "roster.viewemail" {
    description = "See members' email addresses"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewenrollmentstatus" {
    description = "See members' enrolment status"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewgroup" {
    description = "See the roster by group"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewhidden" {
    description = "See members who chose to hide"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "roster.viewid" {
    description = "See members' user ids"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "roster.viewofficialid" {
    description = "See members' official ids"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
    replaced_by = ["roster.viewofficialphoto"]
  }

  permission "roster.viewofficialphoto" {
    description = "See members' official photographs"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewprofile" {
    description = "Open members' profiles from the roster"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewsection" {
    description = "See the roster of own sections"
    access      = "read"
    scope       = "site"
    current     = ["2.4"]
    replaced_by = ["roster.viewgroup"]
  }

  permission "roster.viewsitevisits" {
    description = "See when and how often members visited"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "roster.viewuserproperties" {
    description = "See the extra properties of members' accounts"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "site" {
  permission "site.add" {
    description = "Create sites"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.add.course" {
    description = "Create course sites"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["site.add"]
      releases = ["22", "23", "25"]
    }
  }

  permission "site.add.portfolio" {
    description = "Create portfolio sites"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23"]
  }

  permission "site.add.project" {
    description = "Create project sites"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["site.add"]
      releases = ["22", "23", "25"]
    }
  }

  permission "site.add.usersite" {
    description = "Have a workspace made at first sign-in"
    access      = "write"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.del" {
    description = "Delete the site"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.del.softly.deleted" {
    description = "Purge a deleted site for good"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "site.import.archive" {
    description = "Create a site from an archive file"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23", "25"]
  }

  permission "site.roleswap" {
    description = "View the site as a student would"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "site.upd" {
    description = "Change the site's tools, members and permissions"
    access      = "admin"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.upd.grp.mbrshp" {
    description = "Change who is in the site's groups"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.upd.site.mbrshp" {
    description = "Add people to the site and remove them"
    access      = "admin"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.viewRoster" {
    description = "See the list of members in Site Info"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.visit" {
    description = "Enter the site"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "site.visit.softly.deleted" {
    description = "Enter the site after it is deleted, until it is purged"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "site.visit.unp" {
    description = "Enter the site before it is published"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}

tool "sitemembers" {
  permission "sitemembers.hide" {
    description = "Be left off the Site Members widget"
    access      = "read"
    scope       = "site"
    current     = ["22", "23"]
  }
}

tool "sitestats" {
  permission "sitestats.admin.view" {
    description = "See the statistics of every site"
    access      = "admin"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "sitestats.all" {
    description = "See the statistics of every member"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["sitestats.view"]
      releases = ["22", "23", "25"]
    }
  }

  permission "sitestats.own" {
    description = "See own statistics"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "sitestats.usertracking.be.tracked" {
    description = "Have own activity open to tracking"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "sitestats.usertracking.track" {
    description = "Follow one member's activity in detail"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["sitestats.view"]
      releases = ["22", "23", "25"]
    }
  }

  permission "sitestats.view" {
    description = "Open the Statistics tool"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "user" {
  permission "user.add" {
    description = "Create accounts"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "user.del" {
    description = "Delete accounts"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "user.studentnumber.visible" {
    description = "Have own student number shown to those who may see them"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "user.upd.any" {
    description = "Change anyone's account"
    access      = "admin"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "user.upd.own" {
    description = "Change own account details"
    access      = "write"
    scope       = "account"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "user.upd.own.email" {
    description = "Change own email address"
    access      = "write"
    scope       = "account"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "user.upd.own.name" {
    description = "Change own name"
    access      = "write"
    scope       = "account"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "user.upd.own.passwd" {
    description = "Change own password"
    access      = "write"
    scope       = "account"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "user.upd.own.type" {
    description = "Change own account type"
    access      = "admin"
    scope       = "account"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "user.view.any" {
    description = "Look up anyone's account"
    access      = "admin"
    scope       = "account"
    current     = ["22", "23", "25"]
  }
}

tool "usermembership" {
  permission "usermembership.view" {
    description = "See every site and group that a person belongs to"
    access      = "admin"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }
}
