"""A forum with nested categories, public and private topics, polls, likes and notifications."""

from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from spirit.core.conf import settings

ROWS = range(6)


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model(f"spirit_{model}").objects.create(**fields)


def add_comment(topic: Any, user: Any, voters: list[Any]) -> Any:
    comment = make("comment.Comment", topic=topic, user=user, comment="Vote", comment_html="<poll name=best>")
    poll = make("comment_poll.CommentPoll", comment=comment, name="best")
    choices = [make("comment_poll.CommentPollChoice", poll=poll, number=n, description=f"Choice {n}") for n in (1, 2)]
    for voter in voters:
        make("comment_poll.CommentPollVote", choice=choices[0], voter=voter)
        make("comment_like.CommentLike", comment=comment, user=voter)
    return comment


def add_topic(title: str, category_id: int, author: Any, reader: Any) -> Any:
    topic = make("topic.Topic", title=title, category_id=category_id, user=author)
    make("comment_bookmark.CommentBookmark", topic=topic, user=reader, comment_number=1)
    make("topic_unread.TopicUnread", topic=topic, user=reader, is_read=False)
    return topic


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    members = [User.objects.create_user(f"member{n}", f"member{n}@example.com") for n in ROWS]
    parents = [make("category.Category", title=f"Board {n}") for n in ROWS]
    topics, private = [], []
    for n, member in enumerate(members):
        category = make("category.Category", title=f"Corner {n}", parent=parents[0])
        topic = add_topic(f"Topic {n}", category.pk, members[0], admin)
        add_comment(topic, members[0], [admin, *members])
        reply = add_comment(topic, member, [admin])
        make("topic_notification.TopicNotification", topic=topic, comment=reply, user=admin, action=2, is_active=True)
        topics.append(topic)
        private.append(add_topic(f"Private {n}", settings.ST_TOPIC_PRIVATE_CATEGORY_PK, admin, admin))
        for user in admin, member:
            make("topic_private.TopicPrivate", topic=private[-1], user=user)
    for n, member in enumerate(members):
        add_comment(topics[0], member, [admin])
        add_comment(private[0], member, [admin])
        make("comment_history.CommentHistory", comment_fk_id=1, comment_html=f"Draft {n}")
    author = f"{members[0].pk}/member0/"
    return {
        "user": admin,
        "pages": [
            "/",
            *(shown.get_absolute_url() for shown in (parents[0], topics[0], private[0])),
            *(f"/topic/{page}/" for page in ["publish", "unread", "private", "private/author"]),
            *(f"/topic/notification/{page}" for page in ["", "unread/", "ajax/"]),
            f"/topic/update/{topics[0].pk}/",
            f"/user/{author}",
            f"/user/topics/{author}",
            f"/user/likes/{admin.pk}/admin/",
            "/comment/history/1/",
            "/comment/poll/voters/1/",
        ],
        "headers": {"/topic/notification/ajax/": {"X-Requested-With": "XMLHttpRequest"}},
        "skip": ["^/"],
    }
