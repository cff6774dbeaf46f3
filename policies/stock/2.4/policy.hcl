# The realms of a fresh install of Sakai 2.4, as its MySQL install script seeds them.

policy {
  catalog = "sakai:2.4"
}
