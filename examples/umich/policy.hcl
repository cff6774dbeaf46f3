# The University of Michigan on Sakai 2.1.2, from Appendix B of Sakai's 2.4 permissions guide.
#
# course.hcl and project.hcl give exactly the appendix's two tables. The rest is
# not from the tables: the group templates are derived from the site templates,
# and the descriptions and access levels in tools.hcl are inferred from the names.
# The appendix does not list Michigan's default, account or other realms.

policy {
  catalog    = "sakai:2.1"
  site_types = ["course", "project"]
}
