"""A site with articles, snippets, images and documents, edited by several people under workflows."""

from io import BytesIO
from typing import Any

from django.apps import apps
from django.contrib.auth.models import Group, Permission, User
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.core.files.images import ImageFile
from django.utils.timezone import now
from home.models import ArticlePage, FormPage, Notice
from PIL import Image
from wagtail.models import Collection, Page, Site

ROWS = range(6)


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model(model if "." in model else f"wagtailcore.{model}").objects.create(**fields)


def seed_media(editors: list[Any], group: Any) -> list[Any]:
    images = []
    for n, editor in enumerate(editors):
        collection = Collection.get_first_root_node().add_child(name=f"Collection {n}")
        for codename in ("add_image", "add_document", "change_collection"):
            permission = Permission.objects.get(codename=codename)
            make("GroupCollectionPermission", group=group, collection=collection, permission=permission)
        picture = BytesIO()
        Image.new("RGB", (20, 20)).save(picture, "PNG")
        owned = {"collection": collection, "uploaded_by_user": editor}
        images.append(make("wagtailimages.Image", title=f"Image {n}", file=ImageFile(picture, f"{n}.png"), **owned))
        document = make("wagtaildocs.Document", title=f"Paper {n}", file=ContentFile(b"Text", f"{n}.txt"), **owned)
        images[-1].tags.add(f"tag{n}")
        document.tags.add(f"tag{n}")
    return images


def seed_workflows(group: Any) -> list[Any]:
    workflows = [make("Workflow", name=f"Workflow {n}") for n in ROWS]
    for n in ROWS:
        task = make("GroupApprovalTask", name=f"Review {n}")
        task.groups.add(group)
        for workflow in workflows:
            make("WorkflowTask", workflow=workflow, task=task, sort_order=n)
    make("WorkflowContentType", workflow=workflows[0], content_type=ContentType.objects.get_for_model(Notice))
    return workflows


def edit(item: Any, editors: list[Any], workflow: Any, admin: Any) -> None:
    """Gives a page or snippet a history by these editors, and leaves it in review."""
    for editor in editors:
        item.save_revision(user=editor, log_action=True).publish(user=editor, skip_permission_checks=True)
        item.refresh_from_db()
        workflow.start(item, editor).cancel(editor)
    item.save_revision(user=admin, log_action=True)
    state = workflow.start(item, admin)
    for editor in editors[:4]:
        state.current_task_state.approve(user=editor, comment="Fine")
        state.refresh_from_db()


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    editors = [User.objects.create_user(f"editor{n}", f"editor{n}@example.com", first_name=f"Ed {n}") for n in ROWS]
    group = Group.objects.get(name="Moderators")
    for editor in editors:
        editor.groups.add(group)
        make("wagtailusers.UserProfile", user=editor)
    Site.objects.update(hostname="testserver")
    home = Page.objects.get(depth=2)
    images, workflows = seed_media(editors, group), seed_workflows(group)
    articles = []
    for n, editor in enumerate(editors):
        article = home.add_child(instance=ArticlePage(title=f"Article {n}", image=images[n], owner=editor))
        make("WorkflowPage", workflow=workflows[n], page=article)
        make("GroupPagePermission", group=group, page=article, permission_type="change")
        notice = Notice.objects.create(text=f"Notice {n}")
        for item in (article, notice):
            edit(item, [editor] if n else editors, workflows[n], admin)
        if n:
            Page.objects.filter(pk=article.pk).update(locked=True, locked_by=admin, locked_at=now())
        comment = make("Comment", page=articles[0] if n else article, user=editor, text="Why?", contentpath="title")
        make("CommentReply", comment=comment, user=editors[n - 1], text="Because.")
        form = home.add_child(instance=FormPage(title=f"Form {n}", owner=editor))
        form.save_revision(user=admin, log_action=True).publish(user=editor, skip_permission_checks=True)
        make("wagtailforms.FormSubmission", page=form, form_data={})
        site = make("Site", hostname=f"site{n}.example.com", root_page=form)
        permission = Permission.objects.get(codename="change_contact")
        make("GroupSitePermission", group=group, site=site, permission=permission)
        make("wagtailredirects.Redirect", old_path=f"/old{n}", site=site, redirect_page=article)
        query = make("wagtailsearchpromotions.Query", query_string=f"word{n}")
        make("wagtailsearchpromotions.SearchPromotion", query=query, page=article)
        articles.append(article)
    for code in ("de", "fr", "es", "it"):
        articles[0].copy_for_translation(make("Locale", language_code=code), copy_parents=True)
    first = articles[0].pk
    pictured = ["/admin/images/", "/admin/images/?layout=list", "/admin/images/chooser/", "/admin/api/main/images/"]
    return {
        "user": admin,
        "warm": [*pictured, f"/admin/pages/{first}/edit/"],
        "pages": [
            *pictured,
            "/admin/",
            f"/admin/pages/{home.pk}/",
            f"/admin/pages/{first}/edit/",
            f"/admin/choose-page/{home.pk}/",
            "/admin/choose-page/search/?q=article",
            "/admin/pages/search/?q=article",
            f"/admin/groups/edit/{group.pk}/",
            f"/admin/api/main/pages/?child_of={home.pk}",
            "/api/v2/pages/?type=home.ArticlePage&fields=*",
            "/api/v2/images/?fields=*",
            "/api/v2/documents/?fields=*",
            "/sitemap.xml",
            *(
                f"/admin/reports/{name}/?export=csv"
                for name in ("locked", "workflow", "workflow_tasks", "site-history")
            ),
        ],
        "route_values": [{"page_id": first, "parent_page_id": home.pk}],
        "skip": ["^/(?!admin/|api/)", "logout", "xlsx", "/delete/", "preview"],
    }
