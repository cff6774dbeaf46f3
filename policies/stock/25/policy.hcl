# The realms of a fresh install of Sakai 25, as its MySQL install script seeds them.

policy {
  catalog = "sakai:25"
}
