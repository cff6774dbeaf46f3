# Tools for talking to each other.

tool "announcements" {
  permission "annc.all.groups" {
    description = "Reach every group's announcements without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "annc.delete.any" {
    description = "Delete anyone's announcements"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "annc.delete.own" {
    description = "Delete own announcements"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "annc.new" {
    description = "Post announcements"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "annc.read" {
    description = "Read announcements"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "annc.read.drafts" {
    description = "Read other people's draft announcements"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "annc.revise.any" {
    description = "Edit anyone's announcements"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "implies" {
      others   = ["annc.revise.own"]
      releases = ["22", "23", "25"]
    }
  }

  permission "annc.revise.own" {
    description = "Edit own announcements"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }
}

tool "calendar" {
  permission "calendar.all.groups" {
    description = "Reach every group's events without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "calendar.delete" {
    description = "Delete events, whoever added them"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
    replaced_by = ["calendar.delete.any", "calendar.delete.own"]
  }

  permission "calendar.delete.any" {
    description = "Delete anyone's events"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "calendar.delete.own" {
    description = "Delete own events"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "calendar.import" {
    description = "Load events from a file"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "calendar.new" {
    description = "Add events"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "calendar.options" {
    description = "Choose how the summary calendar is shown"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "calendar.read" {
    description = "See events"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "calendar.revise" {
    description = "Edit events, whoever added them"
    access      = "manage"
    scope       = "site"
    current     = ["2.1"]
    replaced_by = ["calendar.revise.any", "calendar.revise.own"]
  }

  permission "calendar.revise.any" {
    description = "Edit anyone's events"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "implies" {
      others   = ["calendar.revise.own"]
      releases = ["22", "23", "25"]
    }
  }

  permission "calendar.revise.own" {
    description = "Edit own events"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "calendar.subscribe" {
    description = "Feed outside calendars into the site's"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "calendar.view.audience" {
    description = "See which groups an event is for"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "chat" {
  permission "chat.delete.any" {
    description = "Delete anyone's chat messages"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]

    relation "implies" {
      others   = ["chat.delete.own"]
      releases = ["22", "23", "25"]
    }
  }

  permission "chat.delete.channel" {
    description = "Delete chat rooms"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "chat.delete.own" {
    description = "Delete own chat messages"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "chat.new" {
    description = "Post in chat"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "chat.new.channel" {
    description = "Open chat rooms"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "chat.read" {
    description = "Read chat"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "chat.revise.channel" {
    description = "Change a chat room's settings"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }
}

tool "commons" {
  permission "commons.comment.create" {
    description = "Comment on Commons posts"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23", "25"]
    }
  }

  permission "commons.comment.delete.any" {
    description = "Delete anyone's Commons comments"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23"]
    }
  }

  permission "commons.comment.delete.own" {
    description = "Delete own Commons comments"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23"]
    }
  }

  permission "commons.comment.read.any" {
    description = "Read Commons comments"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "commons.comment.update.any" {
    description = "Edit anyone's Commons comments"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23"]
    }
  }

  permission "commons.comment.update.own" {
    description = "Edit own Commons comments"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23"]
    }
  }

  permission "commons.post.create" {
    description = "Post in Commons"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "commons.post.delete.any" {
    description = "Delete anyone's Commons posts"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23", "25"]
    }
  }

  permission "commons.post.delete.own" {
    description = "Delete own Commons posts"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23"]
    }
  }

  permission "commons.post.read.any" {
    description = "Read Commons posts"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "commons.post.update.any" {
    description = "Edit anyone's Commons posts"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23", "25"]
    }
  }

  permission "commons.post.update.own" {
    description = "Edit own Commons posts"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires" {
      others   = ["commons.post.read.any"]
      releases = ["22", "23"]
    }
  }
}

tool "conversations" {
  permission "conversations.anonymous.view" {
    description = "See who wrote anonymous posts"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.comment.create" {
    description = "Comment in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.comment.delete.any" {
    description = "Delete anyone's comments in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.comment.delete.own" {
    description = "Delete own comments in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.comment.update.any" {
    description = "Edit anyone's comments in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.comment.update.own" {
    description = "Edit own comments in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.discussion.create" {
    description = "Start a discussion in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.grade" {
    description = "Grade contributions to Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["25"]
  }

  permission "conversations.moderate" {
    description = "Hide and lock topics and posts in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.create" {
    description = "Reply in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.delete.any" {
    description = "Delete anyone's replies in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.delete.own" {
    description = "Delete own replies in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.react" {
    description = "Add reactions to replies"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.update.any" {
    description = "Edit anyone's replies in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.update.own" {
    description = "Edit own replies in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.post.upvote" {
    description = "Vote replies up"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.question.create" {
    description = "Ask a question in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.roletype.instructor" {
    description = "Be treated as an instructor in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.statistics.view" {
    description = "See how much each person takes part in Conversations"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.tag.create" {
    description = "Define the site's tags for topics"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.create" {
    description = "Start a topic of any kind in Conversations"
    access      = "write"
    scope       = "site"
    current     = ["22", "23"]
    replaced_by = ["conversations.discussion.create", "conversations.question.create"]
  }

  permission "conversations.topic.delete.any" {
    description = "Delete anyone's topics"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.delete.own" {
    description = "Delete own topics"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.pin" {
    description = "Keep a topic at the top of the list"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.tag" {
    description = "Put tags on topics"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.update.any" {
    description = "Edit anyone's topics"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.update.own" {
    description = "Edit own topics"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "conversations.topic.view.groups" {
    description = "Read every group's topics without joining it"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "discussion" {
  permission "disc.delete.any" {
    description = "Delete anyone's categories, topics and replies in Discussion"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]
  }

  permission "disc.delete.own" {
    description = "Delete own replies in Discussion"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]
  }

  permission "disc.new" {
    description = "Reply in Discussion"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]
  }

  permission "disc.new.topic" {
    description = "Start categories and topics in Discussion"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]

    relation "requires" {
      others   = ["disc.new"]
      releases = ["2.1", "2.4"]
    }
  }

  permission "disc.read" {
    description = "Read Discussion"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]
  }

  permission "disc.revise.any" {
    description = "Edit anyone's messages in Discussion (never given a screen)"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]
  }

  permission "disc.revise.own" {
    description = "Edit own messages in Discussion (never given a screen)"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4"]
    seeded      = ["22", "23", "25"]
  }
}

tool "forums" {
  permission "messagecenter.changeSettings" {
    description = "Change the settings of forums and topics"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.deleteAny" {
    description = "Delete anyone's forum posts"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.deleteOwn" {
    description = "Delete own forum posts"
    access      = "write"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.identifyAnonAuthors" {
    description = "See who wrote anonymous forum posts"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.markAsNotRead" {
    description = "Mark forum posts as unread"
    access      = "read"
    scope       = "site"
    checked     = ["25"]
  }

  permission "messagecenter.markAsRead" {
    description = "Mark forum posts as read"
    access      = "read"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.movePostings" {
    description = "Move forum posts between topics"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.newForum" {
    description = "Create forums"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.newResponse" {
    description = "Start a thread in a forum topic"
    access      = "write"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.newResponseToResponse" {
    description = "Reply to forum posts"
    access      = "write"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.newTopic" {
    description = "Create forum topics"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.postToGradebook" {
    description = "Grade forum posts into Gradebook"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.read" {
    description = "Read forums"
    access      = "read"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.reviseAny" {
    description = "Edit anyone's forum posts"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "messagecenter.reviseOwn" {
    description = "Edit own forum posts"
    access      = "write"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }
}

tool "mailarchive" {
  permission "mail.all.groups" {
    description = "Reach every group's archived email without joining it"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "mail.delete.any" {
    description = "Delete anyone's email from the archive"
    access      = "manage"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "mail.delete.own" {
    description = "Delete own email from the archive"
    access      = "write"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "mail.new" {
    description = "Send email to the site's address"
    access      = "write"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "mail.read" {
    description = "Read the email archive and receive the site's email"
    access      = "read"
    scope       = "site"
    current     = ["2.1", "2.4", "22", "23", "25"]
  }

  permission "mail.read.drafts" {
    description = "Read other people's drafts in the email archive"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "mail.revise.any" {
    description = "Edit anyone's email in the archive"
    access      = "manage"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }

  permission "mail.revise.own" {
    description = "Edit own email in the archive"
    access      = "write"
    scope       = "site"
    checked     = ["22", "23", "25"]
  }
}

tool "mailsender" {
  permission "mailtool.admin" {
    description = "Change the Email tool's settings"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["mailtool.send"]
      releases = ["22", "23", "25"]
    }
  }

  permission "mailtool.send" {
    description = "Send email to site members"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }
}

tool "messages" {
  permission "msg.emailout" {
    description = "Have a private message copied to its recipients' email"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.allParticipants" {
    description = "Address a message to the whole site"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.groups" {
    description = "Address a message to any group"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.myGroupMembers" {
    description = "Address a message to people in own groups"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.myGroupRoles" {
    description = "Address a message to a role within own groups"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.myGroups" {
    description = "Address a message to own groups"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.roles" {
    description = "Address a message to everyone in a role"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.allowToField.users" {
    description = "Address a message to any one person"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "msg.permissions.viewHidden.groups" {
    description = "Address a message to groups that are hidden"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}

tool "polls" {
  permission "poll.add" {
    description = "Create polls"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "poll.deleteAny" {
    description = "Delete anyone's polls"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "poll.deleteOwn" {
    description = "Delete own polls"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }

  permission "poll.editAny" {
    description = "Edit anyone's polls"
    access      = "manage"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["poll.add"]
      releases = ["22", "23", "25"]
    }
  }

  permission "poll.editOwn" {
    description = "Edit own polls"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]

    relation "requires" {
      others   = ["poll.add"]
      releases = ["22", "23", "25"]
    }
  }

  permission "poll.vote" {
    description = "Vote in polls"
    access      = "write"
    scope       = "site"
    current     = ["2.4", "22", "23", "25"]
  }
}

tool "signup" {
  permission "signup.attend" {
    description = "Sign up for meetings open to the site or to own groups"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.attend.all" {
    description = "Sign up for the meetings of any group"
    access      = "write"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.create.group" {
    description = "Create sign-up meetings for own groups"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "signup.create.group.all" {
    description = "Create sign-up meetings for any group"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "signup.create.site" {
    description = "Create sign-up meetings for the whole site"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "signup.delete.group" {
    description = "Delete the sign-up meetings of own groups"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.delete.group.all" {
    description = "Delete the sign-up meetings of any group"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.delete.site" {
    description = "Delete sign-up meetings of the whole site"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.update.group" {
    description = "Edit the sign-up meetings of own groups"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.update.group.all" {
    description = "Edit the sign-up meetings of any group"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.update.site" {
    description = "Edit sign-up meetings of the whole site"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]

    relation "requires_any" {
      others   = ["signup.view", "signup.view.all"]
      releases = ["22", "23", "25"]
    }
  }

  permission "signup.view" {
    description = "See meetings open to the site or to own groups"
    access      = "read"
    scope       = "site"
    current     = ["22", "23", "25"]
  }

  permission "signup.view.all" {
    description = "See the sign-up meetings of every group"
    access      = "manage"
    scope       = "site"
    current     = ["22", "23", "25"]
  }
}
