# These files say only how this installation differs from a stock Sakai.
#
#   realmc lint              find faults
#   realmc test              check asserts.hcl
#   realmc diff --base HEAD  see what your edits do

policy {
  extends    = "sakai:25"
  site_types = ["course", "project"]
}
