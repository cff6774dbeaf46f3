# Local tools in the University of Michigan's list for 2.1. Their descriptions
# are inferred from their names.

tool "crud" {
  permission "crud.create" {
    description = "Add records in the CRUD sample tool"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "crud.delete" {
    description = "Delete records in the CRUD sample tool"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "crud.read" {
    description = "Read records in the CRUD sample tool"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "crud.update" {
    description = "Edit records in the CRUD sample tool"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }
}

tool "dissertation" {
  permission "dis.dis.add" {
    description = "Create dissertation checklists"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.dis.del" {
    description = "Delete dissertation checklists"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.dis.read" {
    description = "Read dissertation checklists"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.dis.upd" {
    description = "Edit dissertation checklists"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.grp.add" {
    description = "Create groups of dissertation checklists"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.grp.del" {
    description = "Delete groups of dissertation checklists"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.grp.read" {
    description = "Read groups of dissertation checklists"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.grp.upd" {
    description = "Edit groups of dissertation checklists"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.info.add" {
    description = "Add a doctoral candidate's record"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.info.del" {
    description = "Delete a doctoral candidate's record"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.info.read" {
    description = "Read doctoral candidates' records"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.info.upd" {
    description = "Edit a doctoral candidate's record"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.path.add" {
    description = "Start a candidate's path through a checklist"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.path.del" {
    description = "Delete a candidate's path"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.path.read" {
    description = "Read a candidate's path"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.path.upd" {
    description = "Edit a candidate's path"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.path.upd.comm" {
    description = "Edit a candidate's path as a committee member"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.status.add" {
    description = "Record the status of a checklist step"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.status.del" {
    description = "Delete the status of a checklist step"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.status.read" {
    description = "Read the status of checklist steps"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.status.upd" {
    description = "Change the status of a checklist step"
    access      = "write"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.step.add" {
    description = "Add checklist steps"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.step.del" {
    description = "Delete checklist steps"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.step.read" {
    description = "Read checklist steps"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "dis.step.upd" {
    description = "Edit checklist steps"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }
}

tool "melete" {
  permission "melete.author" {
    description = "Write Melete modules"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
  }

  permission "melete.student" {
    description = "Study Melete modules"
    access      = "read"
    scope       = "site"
    current     = ["2.1"]
  }
}
