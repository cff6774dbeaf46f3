# The Open Source Portfolio add-on. Its names linger in upgraded databases.

tool "forms" {
  permission "metaobj.create" {
    description = "Design portfolio forms"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4"]
    leftover    = ["22", "23", "25"]
  }

  permission "metaobj.delete" {
    description = "Delete portfolio forms"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
    leftover    = ["22", "23", "25"]
  }

  permission "metaobj.edit" {
    description = "Edit portfolio forms"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4"]
    leftover    = ["22", "23", "25"]
  }

  permission "metaobj.export" {
    description = "Download the design of a portfolio form"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4"]
  }

  permission "metaobj.publish" {
    description = "Publish a form to the site"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4"]
    leftover    = ["22", "23", "25"]
  }

  permission "metaobj.suggest.global.publish" {
    description = "Put a form forward for use in every site"
    access      = "admin"
    scope       = "site"
    current     = ["2.1", "2.4"]
    leftover    = ["22", "23", "25"]
  }
}

tool "portfolio" {
  permission "osp.help.glossary.add" {
    description = "Add terms to the portfolio glossary"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.help.glossary.delete" {
    description = "Delete terms from the portfolio glossary"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.help.glossary.edit" {
    description = "Edit terms in the portfolio glossary"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.help.glossary.export" {
    description = "Download the portfolio glossary"
    access      = "read"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.review" {
    description = "Give feedback on other people's matrices"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.create" {
    description = "Design portfolio matrices"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.delete.any" {
    description = "Delete anyone's matrix designs"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.delete.own" {
    description = "Delete own matrix designs"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.export.any" {
    description = "Download anyone's matrix designs"
    access      = "read"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.export.own" {
    description = "Download own matrix designs"
    access      = "read"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.publish.any" {
    description = "Publish anyone's matrix designs"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.publish.own" {
    description = "Publish own matrix designs"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.revise.any" {
    description = "Edit anyone's matrix designs"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffolding.revise.own" {
    description = "Edit own matrix designs"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.accessAll" {
    description = "Open every cell of everyone's matrix"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.accessUserList" {
    description = "List the people who use a matrix"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.manageStatus" {
    description = "Change the status of matrix cells"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.use" {
    description = "Fill in own copy of a matrix"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.viewAllGroups" {
    description = "See the matrices of every group"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.viewEvalOther" {
    description = "Read evaluations that others wrote"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.scaffoldingSpecific.viewFeedbackOther" {
    description = "Read feedback that others wrote"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.matrix.viewOwner" {
    description = "See whose matrix is being evaluated"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.portfolio.evaluation.use" {
    description = "Evaluate work submitted from portfolios"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.comment" {
    description = "Comment on portfolios"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.copy" {
    description = "Copy a portfolio"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.create" {
    description = "Create a portfolio"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.delete" {
    description = "Delete a portfolio"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.edit" {
    description = "Edit a portfolio"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.layout.create" {
    description = "Design portfolio layouts"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.layout.delete" {
    description = "Delete portfolio layouts"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.layout.edit" {
    description = "Edit portfolio layouts"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.layout.publish" {
    description = "Publish a portfolio layout to the site"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.layout.suggestPublish" {
    description = "Put a portfolio layout forward for use in every site"
    access      = "admin"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.review" {
    description = "Review other people's portfolios"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.template.copy" {
    description = "Copy portfolio templates"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.template.create" {
    description = "Design portfolio templates"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.template.delete" {
    description = "Delete portfolio templates"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.template.edit" {
    description = "Edit portfolio templates"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.template.export" {
    description = "Download portfolio templates"
    access      = "read"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.presentation.template.publish" {
    description = "Publish portfolio templates"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.reports.create" {
    description = "Define portfolio reports"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
  }

  permission "osp.reports.delete" {
    description = "Delete portfolio reports"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
  }

  permission "osp.reports.edit" {
    description = "Edit portfolio reports"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
  }

  permission "osp.reports.run" {
    description = "Run portfolio reports"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
  }

  permission "osp.reports.share" {
    description = "Share portfolio reports"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
  }

  permission "osp.reports.view" {
    description = "Read the results of portfolio reports"
    access      = "manage"
    scope       = "site"
    current     = ["2.4"]
  }

  permission "osp.style.create" {
    description = "Create portfolio styles"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.style.delete" {
    description = "Delete portfolio styles"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.style.edit" {
    description = "Edit portfolio styles"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.style.globalPublish" {
    description = "Publish a portfolio style to every site"
    access      = "admin"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.style.publish" {
    description = "Publish a portfolio style to the site"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.style.suggestGlobalPublish" {
    description = "Put a portfolio style forward for use in every site"
    access      = "admin"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.create" {
    description = "Design portfolio wizards"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.delete" {
    description = "Delete portfolio wizards"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.edit" {
    description = "Edit portfolio wizards"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.evaluate" {
    description = "Evaluate work done in wizards"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.export" {
    description = "Download portfolio wizards"
    access      = "read"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.publish" {
    description = "Publish portfolio wizards"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.review" {
    description = "Give feedback on work done in wizards"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "osp.wizard.view" {
    description = "Open and work through wizards"
    access      = "write"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "reports.create" {
    description = "Define reports"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "reports.delete" {
    description = "Delete reports"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "reports.edit" {
    description = "Edit reports"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "reports.run" {
    description = "Run reports"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "reports.share" {
    description = "Share reports"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }

  permission "reports.view" {
    description = "Read the results of reports"
    access      = "manage"
    scope       = "site"
    leftover    = ["22", "23", "25"]
  }
}

# Names that came and went between 2.4 and 22.
former "osp.matrix.evaluate" {
  replaced_by = ["osp.portfolio.evaluation.use"]
}

former "osp.matrix.scaffolding.delete" {
  replaced_by = ["osp.matrix.scaffolding.delete.any", "osp.matrix.scaffolding.delete.own"]
}

former "osp.matrix.scaffolding.edit" {
  replaced_by = ["osp.matrix.scaffolding.revise.any", "osp.matrix.scaffolding.revise.own"]
}

former "osp.matrix.scaffolding.export" {
  replaced_by = ["osp.matrix.scaffolding.export.any", "osp.matrix.scaffolding.export.own"]
}

former "osp.matrix.scaffolding.publish" {
  replaced_by = ["osp.matrix.scaffolding.publish.any", "osp.matrix.scaffolding.publish.own"]
}

former "osp.matrix.scaffolding.use" {
  replaced_by = ["osp.matrix.scaffoldingSpecific.use"]
}
