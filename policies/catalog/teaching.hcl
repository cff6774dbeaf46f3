# Tools for setting, handing in and grading work.

tool "assignments" {
  permission "asn.all.groups" {
    description = "Reach every group's assignments without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "asn.delete" {
    description = "Delete assignments"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "asn.grade" {
    description = "Grade assignments"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "asn.new" {
    description = "Create assignments"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "implies" {
      others   = ["asn.grade"]
      releases = ["2.1", "2.4"]
    }
  }

  permission "asn.read" {
    description = "See assignments"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "asn.receive.notifications" {
    description = "Be told by email of other people's submissions"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "asn.revise" {
    description = "Edit assignments"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "asn.share.drafts" {
    description = "See other people's draft assignments"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "asn.submit" {
    description = "Hand in assignments"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}

tool "conditions" {
  permission "conditions.update.condition" {
    description = "Set the conditions on which content is released"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }
}

tool "dropbox" {
  permission "dropbox.delete.any" {
    description = "Delete anyone's files from a drop box"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["dropbox.own", "dropbox.maintain", "dropbox.maintain.own.groups"]
      releases = ["22", "23", "25"]
    }
  }

  permission "dropbox.delete.own" {
    description = "Delete own files from a drop box"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["dropbox.own", "dropbox.maintain", "dropbox.maintain.own.groups"]
      releases = ["22", "23", "25"]
    }
  }

  permission "dropbox.maintain" {
    description = "Open every student's drop box"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "dropbox.maintain.own.groups" {
    description = "Open the drop boxes of people in own groups"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "dropbox.own" {
    description = "Have a drop box"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "dropbox.write.any" {
    description = "Change anyone's files in a drop box"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["dropbox.own", "dropbox.maintain", "dropbox.maintain.own.groups"]
      releases = ["22", "23", "25"]
    }
  }

  permission "dropbox.write.own" {
    description = "Change own files in a drop box"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["dropbox.own", "dropbox.maintain", "dropbox.maintain.own.groups"]
      releases = ["22", "23", "25"]
    }
  }
}

tool "gradebook" {
  permission "gradebook.editAssignments" {
    description = "Set up Gradebook items and settings"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "gradebook.gradeAll" {
    description = "Enter grades for everyone"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "implies" {
      others   = ["gradebook.gradeSection"]
      releases = ["25"]
    }
  }

  permission "gradebook.gradeSection" {
    description = "Enter grades for own sections"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "gradebook.viewOwnGrades" {
    description = "See own grades"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "gradebook.viewStudentNumbers" {
    description = "See student numbers in Gradebook"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "lessons" {
  permission "lessonbuilder.read" {
    description = "Read Lessons pages"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "lessonbuilder.seeall" {
    description = "See Lessons pages that are hidden or not yet released"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "lessonbuilder.upd" {
    description = "Edit Lessons pages"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "rubrics" {
  permission "rubrics.associator" {
    description = "Attach rubrics to graded work"
    access      = "manage"
    scope       = "site"
    current     = ["22"]
  }

  permission "rubrics.editor" {
    description = "Create and edit rubrics"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "rubrics.evaluator" {
    description = "Grade with rubrics"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "rubrics.evaluee" {
    description = "Be graded with rubrics and see the result"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "rubrics.manager.view" {
    description = "Open the Rubrics tool"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "scorm" {
  permission "scorm.configure" {
    description = "Change the settings of SCORM packages"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "scorm.delete" {
    description = "Delete SCORM packages"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "scorm.grade" {
    description = "Grade SCORM attempts"
    access      = "manage"
    scope       = "site"
    current     = ["25"]

    relation "requires" {
      others   = ["scorm.view.results"]
      releases = ["25"]
    }
  }

  permission "scorm.launch" {
    description = "Work through SCORM packages"
    access      = "write"
    scope       = "site"
    current     = ["25"]
  }

  permission "scorm.upload" {
    description = "Upload SCORM packages"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "scorm.validate" {
    description = "Check SCORM packages for faults"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "scorm.view.results" {
    description = "See everyone's SCORM results"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }
}

tool "sections" {
  permission "section.role.instructor" {
    description = "Count as an instructor in sections and Gradebook"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "conflicts" {
      others   = ["section.role.ta", "section.role.student"]
      releases = ["22", "23", "25"]
    }
  }

  permission "section.role.student" {
    description = "Count as a student in sections and Gradebook"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "section.role.ta" {
    description = "Count as a teaching assistant in sections and Gradebook"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "conflicts" {
      others   = ["section.role.student"]
      releases = ["22", "23", "25"]
    }
  }
}

tool "syllabus" {
  permission "syllabus.add.item" {
    description = "Add items to the syllabus"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "syllabus.bulk.add.item" {
    description = "Add many syllabus items at once"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "syllabus.bulk.edit.item" {
    description = "Edit many syllabus items at once"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "syllabus.redirect" {
    description = "Point the syllabus at a web address"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "tasks" {
  permission "task.create" {
    description = "Create tasks for the site's members"
    access      = "manage"
    scope       = "site"
    current     = ["23", "25"]
  }
}

tool "tests" {
  permission "assessment.all.groups" {
    description = "Reach every group's tests without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "assessment.createAssessment" {
    description = "Create tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.deleteAssessment.any" {
    description = "Delete anyone's tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.deleteAssessment.own" {
    description = "Delete own tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.editAssessment.any" {
    description = "Edit anyone's tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.editAssessment.own" {
    description = "Edit own tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.gradeAssessment.any" {
    description = "Grade any test"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.gradeAssessment.own" {
    description = "Grade own tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.publishAssessment.any" {
    description = "Publish anyone's tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.publishAssessment.own" {
    description = "Publish own tests"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.questionpool.copy.own" {
    description = "Copy own question pools"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.questionpool.create" {
    description = "Create question pools"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.questionpool.delete.own" {
    description = "Delete own question pools"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.questionpool.edit.own" {
    description = "Edit own question pools"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.submitAssessmentForGrade" {
    description = "Hand in a test for grading"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["assessment.takeAssessment"]
      releases = ["22", "23", "25"]
    }
  }

  permission "assessment.takeAssessment" {
    description = "Take tests"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.template.create" {
    description = "Create templates of test settings"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.template.delete.own" {
    description = "Delete own templates of test settings"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "assessment.template.edit.own" {
    description = "Edit own templates of test settings"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}
