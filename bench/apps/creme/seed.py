"""A CRM whose one customer has staff, activities, notes, invoices and mailings, each with a user of its own."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from creme.creme_core.core.job import queue
from creme.creme_core.core.notification import SimpleNotifContent
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.urls import reverse
from django.utils.timezone import now

ROWS = range(5)


def rows(model: str) -> Any:
    return apps.get_model(model).objects


def make(model: str, /, **fields: Any) -> Any:
    return rows(model).create(**fields)


def relate(subject: Any, type_id: str, target: Any) -> None:
    make("creme_core.Relation", user=target.user, subject_entity=subject, type_id=type_id, object_entity=target)


def seed_configuration(n: int, user: Any, contact: Any) -> Any:
    """Gives a new type of relation."""
    builder = rows("creme_core.RelationType").builder(
        id=f"bench-subject_knows{n}", predicate=f"knows {n}", is_custom=True
    )
    knows, _ = builder.symmetric(id=f"bench-object_knows{n}", predicate=f"is known {n}").update_or_create()
    make("creme_core.SemiFixedRelationType", predicate=f"knows staff {n}", relation_type=knows, real_object=contact)
    make("creme_core.HistoryConfigItem", relation_type=knows)
    make("creme_core.RelationBrickItem", uuid=UUID(int=n), relation_type=knows)
    activity = rows("contenttypes.ContentType").get_by_natural_key("activities", "activity")
    make("creme_core.SearchConfigItem", content_type=activity, role=user.role)
    make("creme_core.EntityFilter", id=f"bench-{n}", name=f"Filter {n}", entity_type=activity, user=user)
    form = rows("creme_core.CustomFormConfigItem").filter(descriptor_id__startswith="activities").first()
    make("creme_core.CustomFormConfigItem", descriptor_id=form.descriptor_id, role=user.role)
    return knows


def seed_notes(entity: Any, author: Any, reader: Any) -> None:
    soon = now() + timedelta(days=1)
    about = {"real_entity": entity, "title": "Call back"}
    make("assistants.ToDo", user=author, **about)
    make("assistants.Alert", user=author, trigger_date=soon, **about)
    make("assistants.Action", user=author, deadline=soon, **about)
    make("assistants.Memo", user=author, real_entity=entity, content="Likes tea", on_homepage=True)
    message = {"sender": author, "recipient": reader, "priority": rows("assistants.UserMessagePriority").first()}
    make("assistants.UserMessage", body="Soon", creation_date=now(), **message, **about)


def seed_activities(contacts: list[Any], customer: Any, root: Any) -> Any:
    """Gives a meeting of all the contacts."""
    calendar = rows("activities.Calendar").get_default_calendar(root)
    for n, (contact, kind) in enumerate(zip(contacts, rows("activities.ActivitySubType").all(), strict=False)):
        status = make("activities.Status", name=f"Step {n}", description="Planned")
        start = now() + timedelta(days=n + 1)
        fields = {"type": kind.type, "sub_type": kind, "status": status, "start": start, "end": start}
        activity = make("activities.Activity", user=root, title=f"Meeting {n}", **fields)
        activity.calendars.add(calendar)
        relate(root.linked_contact, "activities-subject_participates_to_activity", activity)
        relate(customer, "activities-subject_activity_subject", activity)
        relate(contact, "activities-subject_activity_subject", activity)
    for contact in contacts:
        relate(contact, "activities-subject_participates_to_activity", activity)
        relate(contact.user.linked_contact, "activities-subject_participates_to_activity", activity)
    for contact in contacts[:-1]:
        relate(contact, "activities-subject_activity_subject", activity)
    return activity


def seed_mail(contacts: list[Any], customer: Any, root: Any) -> tuple[Any, Any]:
    """Gives a mailing list, and a sending to its contacts."""
    mailing_list = make("emails.MailingList", user=root, name="Customers")
    mailing_list.contacts.set(contacts)
    sendings = []
    for n, contact in enumerate(contacts):
        campaign = make("emails.EmailCampaign", user=root, name=f"Campaign {n}")
        sendings.append(make("emails.EmailSending", campaign=campaign, sending_date=now(), subject="News"))
        for sending, recipient in (sendings[0], contact), (sendings[-1], customer):
            mail = {"id": f"mail{n}to{recipient.pk}", "sending": sending, "real_recipient": recipient}
            rows("emails.LightWeightEmail").bulk_create([rows("emails.LightWeightEmail").model(**mail)])
        make("emails.EmailSignature", user=root, name=f"Signature {n}", body="Regards")
        received = make("emails.EmailToSync", user=root, subject=f"Question {n}")
        make("emails.EmailToSyncPerson", email_to_sync=received, email=contact.email, person=contact)
    return mailing_list, sendings[0]


def bricks(entity: Any, *names: str) -> list[str]:
    """The requests that reload one block each, of an entity's page or of the home page."""
    place = f"detailview/{entity.pk}" if entity else "home"
    ids = [name if name.startswith("rtype-") else f"regular-{name}" for name in names]
    return [f"/creme_core/bricks/reload/{place}?brick_id={brick_id}" for brick_id in ids]


def seed() -> dict[str, Any]:
    queue.QUEUE_CLASSES["mock"] = "creme.creme_core.core.job.queue.mock.MockQueue"
    call_command("creme_populate", verbosity=0, skip_checks=True)
    root = rows("creme_core.CremeUser").get(username="root")
    company = rows("persons.Organisation").filter(is_managed=True).first()
    customer = make("persons.Organisation", user=root, name="Customer")
    phase = rows("opportunities.SalesPhase").first()
    deal = make(
        "opportunities.Opportunity", user=root, name="Deal", sales_phase=phase, emitter=company, target=customer
    )
    graph = make("graphs.Graph", user=root, name="Network")
    network = make("graphs.RootNode", graph=graph, real_entity=customer)
    strategy = make("commercial.Strategy", user=root, name="Growth")
    folder = make("documents.Folder", user=root, title="Contracts")
    contacts = []
    for n in ROWS:
        role = make("creme_core.UserRole", name=f"Role {n}", allowed_apps=["persons", "activities"])
        user = rows("creme_core.CremeUser").create_user(
            f"user{n}", "Sam", f"Seller {n}", f"s{n}@example.com", role=role
        )
        civility = make("persons.Civility", title=f"Title {n}", shortcut=f"T{n}")
        contact = make(
            "persons.Contact", user=user, last_name=f"Buyer {n}", civility=civility, email=f"b{n}@example.com"
        )
        contacts.append(contact)
        knows = seed_configuration(n, user, contact)
        relate(customer, knows.pk, contact)
        relate(contact, "persons-subject_employed_by", customer)
        relate(contact, "opportunities-subject_linked_contact", deal)
        label = make("creme_core.CremePropertyType", text=f"Label {n}")
        for labelled in customer, contact:
            make("creme_core.CremeProperty", type=label, creme_entity=labelled)
        seed_notes(customer, user, root)
        seed_notes(contact, root, root)
        make("creme_core.Imprint", real_entity=contact, user=user)
        make("creme_core.LastViewedEntity", real_entity=contact, user=root)
        make("creme_core.PinnedEntity", real_entity=contact, user=root)
        channel = make("creme_core.NotificationChannel", name=f"Channel {n}", default_outputs=["web"])
        make(
            "creme_core.Notification", channel=channel, user=root, output="web", content=SimpleNotifContent("Hi", "Hi")
        )
        make("commercial.CommercialApproach", title=f"Approach {n}", creme_entity=contact)
        segment = make("commercial.MarketSegment", name=f"Segment {n}", property_type=label)
        make("commercial.MarketSegmentDescription", strategy=strategy, segment=segment)
        make("graphs.RootNode", graph=graph, real_entity=contact).relation_types.add(knows.symmetric_type)
        network.relation_types.add(knows)
        graph.orbital_relation_types.add(knows)
        status = make("billing.InvoiceStatus", name=f"Stage {n}")
        make("billing.Invoice", user=root, name=f"Invoice {n}", status=status, source=company, target=customer)
        file = ContentFile(b"Signed", f"contract{n}.txt")
        document = make("documents.Document", user=root, title=f"Contract {n}", linked_folder=folder, filedata=file)
        relate(customer, "documents-subject_related_2_doc", document)
        urgency = {"priority": rows("tickets.Priority").first(), "criticity": rows("tickets.Criticity").first()}
        make("tickets.Ticket", user=root, title=f"Ticket {n}", status=make("tickets.Status", name=f"S{n}"), **urgency)
    for contact in contacts[:-1]:
        relate(customer, knows.pk, contact)
    meeting = seed_activities(contacts, customer, root)
    mailing_list, sending = seed_mail(contacts, customer, root)
    notes = [f"assistants-{name}" for name in ["todos", "memos", "alerts", "messages"]]
    visited = [f"creme_core-{name}" for name in ["imprints", "recent_entities", "pinned_entities"]]
    portals = ["property_type", "relation_type", "user", "search", "history", "entity_filters", "custom_forms"]
    return {
        "user": root,
        "pages": [
            *bricks(None, *notes, *visited, "activities-future_activities", "commercial-approaches"),
            *bricks(customer, *notes, "creme_core-properties", "creme_core-relations", "persons-employees"),
            *bricks(customer, "activities-future_activities", "billing-received_invoices", "documents-linked_docs"),
            *bricks(customer, "emails-lw_mails_history", rows("creme_core.RelationBrickItem").latest("pk").brick_id),
            *bricks(meeting, "activities-participants", "activities-subjects"),
            *bricks(deal, "opportunities-linked_contacts"),
            *bricks(mailing_list, "emails-contacts"),
            *(shown.get_absolute_url() for shown in (graph, strategy, sending)),
            *(f"/creme_config/{name}/portal" for name in portals),
            "/creme_config/activities/calendar/portal",
            reverse("creme_config__user_settings"),
            reverse("emails__sync_portal"),
            reverse("creme_core__notifications"),
            reverse("creme_core__last_web_notifications"),
            reverse("creme_core__create_relations", args=[customer.pk]),
            "/tickets/tickets",
            "/persons/contacts",
        ],
        "skip": ["^/"],
    }
