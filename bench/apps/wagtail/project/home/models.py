from django.contrib.contenttypes.fields import GenericRelation
from django.db import models
from modelcluster.fields import ParentalKey
from wagtail.api import APIField
from wagtail.contrib.forms.models import AbstractForm, AbstractFormField
from wagtail.contrib.settings.models import BaseSiteSetting, register_setting
from wagtail.models import DraftStateMixin, LockableMixin, Page, RevisionMixin, WorkflowMixin
from wagtail.snippets.models import register_snippet


class ArticlePage(Page):
    image = models.ForeignKey("wagtailimages.Image", null=True, on_delete=models.SET_NULL, related_name="+")

    content_panels = [*Page.content_panels, "image"]
    api_fields = [APIField("image")]


class FormPage(AbstractForm):
    pass


class FormField(AbstractFormField):
    page = ParentalKey(FormPage, related_name="form_fields")


@register_snippet
class Notice(WorkflowMixin, DraftStateMixin, LockableMixin, RevisionMixin, models.Model):
    text = models.CharField(max_length=100)
    workflow_states = GenericRelation(
        "wagtailcore.WorkflowState", content_type_field="base_content_type", for_concrete_model=False
    )

    panels = ["text"]

    def __str__(self) -> str:
        return str(self.text)


@register_setting
class Contact(BaseSiteSetting):
    email = models.EmailField(blank=True)
