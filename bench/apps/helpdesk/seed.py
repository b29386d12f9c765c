"""Queues with open, closed and unassigned tickets, and a ticket with follow-ups, files and custom fields."""

from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.utils.timezone import now
from helpdesk.query import query_to_base64

ROWS = range(5)
OPEN, CLOSED = 1, 4


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model("helpdesk", model).objects.create(**fields)


def seed_history(ticket: Any, users: list[Any]) -> None:
    for n, user in enumerate(users):
        followup = make("FollowUp", ticket=ticket, user=user, title=f"Reply {n}", comment="Noted", public=True)
        make("TicketChange", followup=followup, field="Status", old_value="Closed", new_value="Open")
        make("FollowUpAttachment", followup=followup, file=ContentFile(b"Done", name=f"log{n}.txt"))
        make("TicketCC", ticket=ticket, user=user)
        field = make("CustomField", name=f"field{n}", label=f"Field {n}", data_type="varchar", max_length=20)
        make("TicketCustomFieldValue", ticket=ticket, field=field, value="Yes")


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    users = [User.objects.create_user(f"user{n}", f"user{n}@example.com", is_staff=True) for n in ROWS]
    tickets: list[Any] = []
    for n, user in enumerate(users):
        queue = make("Queue", title=f"Queue {n}", slug=f"queue{n}", allow_public_submission=True)
        make("IgnoreEmail", name=f"Rule {n}", email_address=f"spam{n}@example.com").queues.add(queue)
        for owner, status in (admin, OPEN), (admin, CLOSED), (user, OPEN), (None, OPEN):
            fields = {"queue": queue, "assigned_to": owner, "status": status, "due_date": now()}
            tickets.append(make("Ticket", title=f"Ticket {len(tickets)}", submitter_email=admin.email, **fields))
    first = tickets[0]
    seed_history(first, users)
    query = query_to_base64({"filtering": {"status__in": [OPEN]}, "sorting": "created"})
    mentions = "+".join(f"%23{ticket.pk}" for ticket in tickets[2::4])
    return {
        "user": admin,
        "pages": [
            *(f"/{page}/" for page in ["dashboard", "tickets", "tickets/1", "kanban", "ignore", "reports"]),
            *(f"/reports/{report}/" for report in ["userqueue", "queuestatus"]),
            *(f"/{view}_ticket_list/{query}" for view in ["datatables", "timeline"]),
            f"/view/?ticket={first.ticket_for_url}&email={admin.email}&key={first.secret_key}",
            f"POST /tickets/1/update/ comment=See+{mentions}&new_status={OPEN}&title=Ticket+0&priority=3&queue=1",
        ],
        "skip": ["^/"],
    }
