# The realms of a fresh install of Sakai 22, as its MySQL install script seeds them.

policy {
  catalog = "sakai:22"
}
