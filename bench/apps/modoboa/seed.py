"""Mail domains with accounts, aliases, alarms, calendars and contacts."""

import json
from typing import Any

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.utils.timezone import now

ROWS = range(5)
LIMITED = ["domain_admins", "domain_aliases", "mailboxes", "mailbox_aliases"]


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model(model).objects.create(**fields)


def make_owned(owner: Any, model: str, /, **fields: Any) -> Any:
    row = apps.get_model(model)(**fields)
    row.save(creator=owner)
    return row


def seed_domain(admin: Any, n: int) -> Any:
    name = f"domain{n}.example"
    domain = make_owned(admin, "admin.Domain", name=name, quota=1000, default_mailbox_quota=10)
    make_owned(admin, "admin.DomainAlias", name=f"other{n}.example", target=domain)
    make("admin.MXRecord", domain=domain, name=f"mx.{name}", address="192.0.2.1", updated=now())
    make("dnstools.DNSRecord", domain=domain, type="spf", value="v=spf1 -all", is_valid=True)
    transport = make("transport.Transport", pattern=f"relay{n}.example", service="smtp")
    make_owned(admin, "admin.Domain", name=transport.pattern, type="relaydomain", transport=transport)
    return domain


def seed_mailbox(admin: Any, domain: Any, name: str, role: str) -> Any:
    address = f"{name}@{domain.name}"
    user = make_owned(admin, "core.User", username=address, email=address, language="en")
    user.role = role
    mailbox = make_owned(admin, "admin.Mailbox", address=name, domain=domain, user=user, quota=10)
    make("admin.SenderAddress", mailbox=mailbox, address=f"sender-{address}")
    make("admin.Alarm", domain=domain, mailbox=mailbox, title="Nearly full", internal_name="quota")
    make("autoreply.ARmessage", mbox=mailbox, subject="Away", content="Away", enabled=False)
    provider = make("imap_migration.EmailProvider", name=address, address="imap.example")
    provider.domains.create(name=f"{name}.old-{domain.name}", new_domain=domain)
    make("imap_migration.Migration", provider=provider, mailbox=mailbox, username=address)
    about = {"content_type": ContentType.objects.get_for_model(mailbox), "object_id": mailbox.pk}
    make("core.Log", message="Changed", level="INFO", logger="modoboa.admin", actor=admin, **about)
    return mailbox


def seed_contacts(user: Any) -> None:
    book = user.addressbook_set.first() or user.addressbook_set.create(name="Contacts")
    for n in ROWS:
        contact = book.contact_set.create(display_name=f"contact{n}", uid=f"contact{n}")
        contact.categories.add(make("contacts.Category", user=user, name=f"Category {n}"))
        contact.emails.create(address=f"contact{n}@example.com", type="work")
        contact.phone_numbers.create(number=f"555010{n}", type="work")


def seed() -> dict[str, Any]:
    call_command("load_initial_data", no_frontend=True)
    config = apps.get_model("core.LocalConfig").objects.get()
    offline = dict.fromkeys(["enable_api_communication", "check_new_versions", "send_statistics"], False)
    config.parameters.set_values(offline, app="core")
    limits = {f"deflt_domain_{name}_limit": 100 for name in LIMITED}
    config.parameters.set_values({"enable_domain_limits": True, **limits}, app="limits")
    config.parameters.set_values({"server_location": "http://testserver/radicale/"}, app="calendars")
    config.save()
    admin = apps.get_model("core.User").objects.get(username="admin")
    domains = [seed_domain(admin, n) for n in ROWS]
    own = seed_mailbox(admin, domains[0], "owner", "DomainAdmins")
    calendar = make("calendars.UserCalendar", mailbox=own, name="Work")
    for n, domain in enumerate(domains):
        mailbox = seed_mailbox(admin, domain, f"user{n}", "SimpleUsers")
        seed_mailbox(admin, domain, f"admin{n}", "DomainAdmins")
        domain.add_admin(own.user)
        alias = make_owned(admin, "admin.Alias", address=f"alias{n}@{domain.name}", domain=domain)
        for recipient in own, mailbox:
            alias.aliasrecipient_set.create(address=recipient.full_address, r_mailbox=recipient)
        make("calendars.AccessRule", calendar=calendar, mailbox=mailbox, read=True)
        shared = make("calendars.UserCalendar", mailbox=mailbox, name=f"Calendar {n}")
        make("calendars.AccessRule", calendar=shared, mailbox=own, read=True)
    seed_contacts(own.user)
    as_admin = ["domains/", "domains/1/", "domains/export/", "domainaliases/", "accounts/", "aliases/", "alarms/"]
    as_admin += [f"accounts/{own.user.pk}/", "identities/", "identities/export/", "senderaddresses/", "migrations/"]
    as_admin += ["email-providers/", "logs/audit-trail/", "logs/audit-trail/export/"]
    as_owner = ["account/me/", "armessages/", "categories/", "contacts/", "emails/", "mailboxes/", "user-calendars/"]
    as_owner += [f"user-calendars/{calendar.pk}/accessrules/", "calendars-shared-with-me/"]
    admin_token, owner_token = (
        {"Authorization": f"Token {make('authtoken.Token', user=user).key}"} for user in (admin, own.user)
    )
    return {
        "user": admin,
        "headers": {"/api/": admin_token, **{f"/api/v2/{page}": owner_token for page in as_owner}},
        "pages": [
            *(f"/api/v2/{page}" for page in [*as_admin, *as_owner]),
            *(f"/api/v1/{page}/" for page in ["domains", "accounts", "aliases", "senderaddresses"]),
            f"PATCH /api/v2/accounts/{own.user.pk}/ {json.dumps({'is_active': False})}",
        ],
        "skip": ["^/"],
    }
