# The realms of a fresh install of Sakai 23, as its MySQL install script seeds them.
#
# Taken from Sakai's main line in January 2023, the nearest state to 23.0 that was found.

policy {
  catalog = "sakai:23"
}
