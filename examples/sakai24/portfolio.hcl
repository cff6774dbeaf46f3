# Appendix A, second table: the templates of the portfolio add-on.

role "portfolio-participant" {
  extends = [role.learner]
  revoke  = ["gradebook.*", "mailtool.*", "roster.*"]
}

role "portfolio-coordinator" {
  extends = [template.site.default.maintain]
  grant   = ["metaobj.export", setsubtract(["osp.reports.*"], ["osp.reports.share"])]
  revoke = [
    # Tools that a coordinator does not use.
    "asn.*", "gradebook.*", "mailtool.*", "roster.*",
    # The table lacks most of the permissions that split older ones in two.
    "annc.revise.own", "calendar.all.groups", "calendar.delete.*", "calendar.revise.*", "chat.*.channel",
    "content.all.groups", "content.delete.*", "content.hidden", "content.revise.*",
  ]
}

template "site" "portfolio" {
  maintain_role = "CIG Coordinator"

  role "CIG Coordinator" { extends = [role.portfolio-coordinator] }
  role "CIG Participant" { extends = [role.portfolio-participant] }
  role "Evaluator" { extends = [role.portfolio-participant] }
  role "Reviewer" { extends = [role.portfolio-participant] }
}

template "site" "portfolioAdmin" {
  maintain_role = "Program Admin"

  role "Program Admin" { extends = [role.portfolio-coordinator] }
  role "Program Coordinator" { extends = [role.portfolio-coordinator] }
}
