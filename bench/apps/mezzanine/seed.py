"""A blog with categories, keywords and comments, a tree of pages, and a form with entries."""

from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.utils.timezone import now

ROWS = range(5)


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model(model).objects.create(**fields)


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    users = [User.objects.create_user(f"user{n}", f"user{n}@example.com") for n in ROWS]
    keywords = [make("generic.Keyword", title=f"keyword{n}") for n in ROWS]
    categories = [make("blog.BlogCategory", title=f"category{n}") for n in ROWS]
    blog = make("pages.RichTextPage", title="Blog", slug="blog", content="<p>News</p>")
    form = make("forms.Form", title="Contact", content="<p>Write to us</p>")
    fields = [form.fields.create(label=f"Field {n}", field_type=1) for n in range(2)]
    for n, author in enumerate(users):
        post = make("blog.BlogPost", title=f"post{n}", content="<p>Text</p>", user=author)
        post.categories.set(categories)
        page = make("pages.RichTextPage", title=f"page{n}", content="<p>Text</p>")
        make("pages.Link", title=f"link{n}", slug=f"/blog/post{n}/", parent=page)
        for keyword, user in zip(keywords, users, strict=True):
            for row in post, page:
                row.keywords.create(keyword=keyword)
            make("generic.ThreadedComment", content_object=post, user=user, comment="Noted", site_id=1)
        entry = form.entries.create(entry_time=now())
        for field in fields:
            entry.fields.create(field_id=field.pk, value=f"Answer {n}")
    columns = "&".join(f"field_{pk}_export=on" for pk in [0, *(field.pk for field in fields)])
    return {
        "user": admin,
        "pages": [
            "/",
            "/page0/",
            *(f"/{blog.slug}/{path}" for path in ["", "post0/", "tag/keyword0/", "category/category0/", "feeds/rss/"]),
            *(f"/admin/{path}" for path in ["", "pages/page/", "blog/blogpost/1/change/"]),
            f"/admin/pages/richtextpage/{page.pk}/change/",
            f"POST /admin/forms/form/{form.pk}/entries/ {columns}",
        ],
        "skip": ["^/"],
    }
