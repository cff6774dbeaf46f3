# Tools that hold files and pages.

tool "microsoft" {
  permission "microsoft.channels.view.all" {
    description = "See every Teams channel of the site without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "microsoft.documents.create.files" {
    description = "Create documents in the site's Microsoft storage"
    access      = "write"
    scope       = "site"
    current     = ["25"]
  }

  permission "microsoft.documents.create.folders" {
    description = "Create folders in the site's Microsoft storage"
    access      = "write"
    scope       = "site"
    current     = ["25"]
  }

  permission "microsoft.documents.delete.files" {
    description = "Delete documents from the site's Microsoft storage"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "microsoft.documents.delete.folders" {
    description = "Delete folders from the site's Microsoft storage"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "microsoft.documents.upload.files" {
    description = "Upload files to the site's Microsoft storage"
    access      = "write"
    scope       = "site"
    current     = ["25"]
  }
}

tool "resources" {
  permission "content.all.groups" {
    description = "Reach every group's files without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "content.delete" {
    description = "Delete files, whoever added them"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
    replaced_by = ["content.delete.any", "content.delete.own"]

    relation "requires" {
      others   = ["content.revise"]
      releases = ["2.1"]
    }
  }

  permission "content.delete.any" {
    description = "Delete anyone's files"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["content.read"]
      releases = ["22", "23", "25"]
    }

    relation "implies" {
      others   = ["content.delete.own"]
      releases = ["22", "23", "25"]
    }

    relation "requires" {
      others   = ["content.revise.any"]
      releases = ["2.4", "22", "23", "25"]
    }
  }

  permission "content.delete.own" {
    description = "Delete own files"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["content.read"]
      releases = ["22", "23", "25"]
    }

    relation "requires_any" {
      others   = ["content.revise.own", "content.revise.any"]
      releases = ["2.4", "22", "23", "25"]
    }
  }

  permission "content.hidden" {
    description = "See hidden and unreleased files"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "content.new" {
    description = "Add files and folders to Resources"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "content.read" {
    description = "Read files in Resources"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "content.revise" {
    description = "Edit files, whoever added them"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
    replaced_by = ["content.revise.any", "content.revise.own"]
  }

  permission "content.revise.any" {
    description = "Edit anyone's files"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["content.read"]
      releases = ["22", "23", "25"]
    }

    relation "implies" {
      others   = ["content.revise.own"]
      releases = ["22", "23", "25"]
    }
  }

  permission "content.revise.own" {
    description = "Edit own files"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["content.read"]
      releases = ["22", "23", "25"]
    }
  }
}

tool "tags" {
  permission "tagservice.manage" {
    description = "Manage tags and their collections"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "wiki" {
  permission "rwiki.admin" {
    description = "Change the settings and permissions of wiki pages"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "rwiki.create" {
    description = "Create wiki pages"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "rwiki.delete" {
    description = "Delete wiki pages"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
    seeded      = ["22", "23", "25"]
  }

  permission "rwiki.read" {
    description = "Read wiki pages"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "rwiki.superadmin" {
    description = "Do anything in the wiki, whatever a page allows"
    access      = "admin"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "rwiki.update" {
    description = "Edit wiki pages"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}
