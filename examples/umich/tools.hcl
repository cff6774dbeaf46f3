# Michigan's local tools, as far as its templates grant them.

# Melete, a lesson builder.

permission "melete.author" {
  description = "Write Melete modules"
  access      = "manage"
  scope       = "site"
}

permission "melete.student" {
  description = "Study Melete modules"
  access      = "read"
  scope       = "site"
}

# The dissertation checklist.

permission "dis.dis.add" {
  description = "Create dissertation checklists"
  access      = "manage"
  scope       = "site"
}

permission "dis.dis.del" {
  description = "Delete dissertation checklists"
  access      = "manage"
  scope       = "site"
}

permission "dis.dis.read" {
  description = "Read dissertation checklists"
  access      = "read"
  scope       = "site"
}

permission "dis.dis.upd" {
  description = "Edit dissertation checklists"
  access      = "manage"
  scope       = "site"
}

permission "dis.grp.add" {
  description = "Create groups of dissertation checklists"
  access      = "manage"
  scope       = "site"
}

permission "dis.grp.del" {
  description = "Delete groups of dissertation checklists"
  access      = "manage"
  scope       = "site"
}

permission "dis.grp.read" {
  description = "Read groups of dissertation checklists"
  access      = "read"
  scope       = "site"
}

permission "dis.grp.upd" {
  description = "Edit groups of dissertation checklists"
  access      = "manage"
  scope       = "site"
}

permission "dis.path.add" {
  description = "Start a candidate's path through a checklist"
  access      = "write"
  scope       = "site"
}

permission "dis.path.del" {
  description = "Delete a candidate's path"
  access      = "write"
  scope       = "site"
}

permission "dis.path.read" {
  description = "Read a candidate's path"
  access      = "read"
  scope       = "site"
}

permission "dis.path.upd" {
  description = "Edit a candidate's path"
  access      = "write"
  scope       = "site"
}

permission "dis.status.add" {
  description = "Record the status of a checklist step"
  access      = "write"
  scope       = "site"
}

permission "dis.status.del" {
  description = "Delete the status of a checklist step"
  access      = "write"
  scope       = "site"
}

permission "dis.status.read" {
  description = "Read the status of checklist steps"
  access      = "read"
  scope       = "site"
}

permission "dis.status.upd" {
  description = "Change the status of a checklist step"
  access      = "write"
  scope       = "site"
}

permission "dis.step.add" {
  description = "Add checklist steps"
  access      = "manage"
  scope       = "site"
}

permission "dis.step.del" {
  description = "Delete checklist steps"
  access      = "manage"
  scope       = "site"
}

permission "dis.step.read" {
  description = "Read checklist steps"
  access      = "read"
  scope       = "site"
}

permission "dis.step.upd" {
  description = "Edit checklist steps"
  access      = "manage"
  scope       = "site"
}
