# An example to replace with your own changes. A block for a stock template amends it.

template "site" "course" {
  role "Teaching Assistant" {
    grant = ["calendar.new", "calendar.revise.own", "calendar.delete.own"]
  }
}
