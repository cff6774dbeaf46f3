# Sakai 2.4 as its permissions guide describes it, written out in full.
#
# The four site templates are the tables of the guide's Appendix A. Everything
# else is what 2.4's install script seeds, except the two portfolio group
# templates in groups.hcl, which are in neither.

policy {
  catalog    = "sakai:2.4"
  site_types = ["course", "project", "portfolio", "portfolioAdmin"]
  user_types = ["guest", "maintain", "registered", "sample"]
}
