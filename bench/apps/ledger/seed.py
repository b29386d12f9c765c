"""A company with five of everything, and the pages that list them."""

import random
from datetime import date
from decimal import Decimal
from typing import Any
from unittest.mock import patch

from django.apps import apps
from django.contrib.auth.models import User
from django.db import connection
from django_ledger.io import roles
from django_ledger.models import EntityModel, EntityUnitModel, ReceiptModel

FIVE = range(5)
DAY = date(2026, 6, 10)
TEN = Decimal(10)


def make(model: str, **fields: Any) -> Any:
    row = apps.get_model("django_ledger", f"{model}Model")(**fields)
    row.clean()
    row.save()
    return row


class Company:
    def __init__(self, entity: Any) -> None:
        self.entity = entity
        entity.populate_default_coa(activate_accounts=True)
        self.accounts = list(entity.get_coa_accounts())
        self.cash = self.with_role(roles.ASSET_CA_CASH)[0]
        self.costs = self.with_role(roles.EXPENSE_OPERATIONAL)[:5]
        self.units = [
            EntityUnitModel.add_root(entity=entity, name=f"Unit {n}", slug=f"unit-{n}", document_prefix=f"UN{n}")
            for n in FIVE
        ]
        self.vendors = [make("Vendor", entity_model=entity, vendor_name=f"Vendor {n}") for n in FIVE]
        self.customers = [make("Customer", entity_model=entity, customer_name=f"Customer {n}") for n in FIVE]
        self.banks = [entity.create_bank_account(f"Bank {n}", "checking", True, self.cash) for n in FIVE]
        self.measures = [entity.create_uom(f"Measure {n}", f"m{n}") for n in FIVE]
        sold = {
            "earnings_account": self.with_role(roles.INCOME_OPERATIONAL)[0],
            "cogs_account": self.with_role(roles.COGS_REGULAR)[0],
        }
        stocked = {"inventory_account": self.with_role(roles.ASSET_CA_INVENTORY)[0]}
        self.products = self.items("product", **sold, **stocked)
        self.services = self.items("service", **sold)
        self.expenses = self.items("expense", expense_account=self.costs[0])
        self.items("inventory", **stocked)

    def with_role(self, role: str) -> list[Any]:
        return [account for account in self.accounts if account.role == role]

    def items(self, role: str, **accounts: Any) -> list[Any]:
        return [
            make("Item", entity=self.entity, name=f"{role} {n}", item_role=role, item_type="O", uom=uom, **accounts)
            for n, uom in enumerate(self.measures)
        ]

    def lines(self, items: list[Any], **fields: Any) -> list[Any]:
        pairs = zip(items, self.units, strict=True)
        return [make("ItemTransaction", item_model=item, entity_unit=unit, **fields) for item, unit in pairs]

    def submit(self, document: Any, *, approve: bool) -> Any:
        document.update_amount_due()
        document.save()
        document.mark_as_review(commit=True, date_in_review=DAY)
        if approve:
            # An invoice ignores the date that its approval is given.
            document.date_approved, user = DAY, self.entity.admin
            document.mark_as_approved(entity_slug=self.entity.slug, user_model=user, date_approved=DAY, commit=True)
        return document

    def bill(self, vendor: Any, *, approve: bool = True) -> Any:
        bill = self.entity.create_bill(vendor, "net_30", date_draft=DAY)
        self.lines(self.expenses, bill_model=bill, quantity=1.0, unit_cost=10.0)
        return self.submit(bill, approve=approve)

    def invoice(self, customer: Any, *, approve: bool = True) -> Any:
        invoice = self.entity.create_invoice(customer, "net_30", date_draft=DAY)
        self.lines(self.services, invoice_model=invoice, quantity=1.0, unit_cost=20.0)
        return self.submit(invoice, approve=approve)

    def estimate(self, customer: Any) -> Any:
        estimate = self.entity.create_estimate(f"Work for {customer.customer_name}", "fixed", customer, DAY)
        prices = {"ce_unit_cost_estimate": 500.0, "ce_unit_revenue_estimate": 900.0}
        self.lines(self.products, ce_model=estimate, ce_quantity=1.0, **prices)
        estimate.update_state()
        estimate.save()
        estimate.mark_as_review(commit=True, date_in_review=DAY)
        estimate.mark_as_approved(commit=True, date_approved=DAY)
        return estimate

    def order(self, bills: list[Any]) -> Any:
        order = self.entity.create_purchase_order("Stock for June", date_draft=DAY)
        lines = self.lines(self.products, po_model=order, po_quantity=1.0, po_unit_cost=10.0)
        order.update_state()
        order.save()
        order.mark_as_review(commit=True, date_in_review=DAY)
        order.mark_as_approved(commit=True, date_approved=DAY)
        for line, bill in zip(lines, bills, strict=False):
            received = {"quantity": 1, "unit_cost": 10, "total_amount": 10, "po_item_status": "received"}
            order.itemtransactionmodel_set.filter(pk=line.pk).update(bill_model=bill, **received)
        return order

    def spend(self, ledger: Any, unit: Any, day: date) -> Any:
        sides = [*((cost, TEN, "debit") for cost in self.costs), (self.cash, 5 * TEN, "credit")]
        rows = [dict(zip(("account", "amount", "tx_type"), side, strict=True), description="Costs") for side in sides]
        return ledger.commit_txs(day, rows, je_posted=True, je_unit_model=unit, je_desc="Costs")[0]

    def import_job(self, bank: Any) -> Any:
        job = make("ImportJob", description=f"From {bank.name}", bank_account_model=bank)
        job.configure()
        return job

    def stage(self, job: Any, n: int, **fields: Any) -> Any:
        """Reads the row back, since its methods need the manager's annotations."""
        rows = job.stagedtransactionmodel_set
        usual = {"amount": -TEN, "account_model": self.costs[n], "unit_model": self.units[n], "activity": "op"}
        row = rows.create(fit_id=str(n), name=f"Payment {n}", date_posted=date(2026, 6, 1 + n), **usual | fields)
        return rows.get(pk=row.pk)

    def fill_import_job(self, job: Any, entries: list[Any]) -> Any:
        """Pending, imported and matched rows, and one that is split, which is returned."""
        split = self.stage(job, 0, amount=-5 * TEN, account_model=None)
        income = self.with_role(roles.INCOME_OPERATIONAL)[0]
        for n in FIVE:
            bought = {"receipt_type": ReceiptModel.EXPENSE_RECEIPT, "vendor_model": self.vendors[n]}
            sold = {"receipt_type": ReceiptModel.SALES_RECEIPT, "customer_model": self.customers[n]}
            for fields in (bought, {**sold, "amount": TEN, "account_model": income}):
                self.stage(job, n, **fields)
                self.stage(job, n, **fields).migrate_receipt(receipt_date=date(2026, 6, 1 + n))
            paid = entries[n].transactionmodel_set.get(tx_type="credit")
            self.stage(job, n, matched_transaction_model=paid, matched_transaction=True)
            self.stage(job, n, parent=split, amount=None, amount_split=-TEN)
        return split


# The keys are UUIDs. Seeded ones give the same pages, in the same order, on every machine.
@patch("os.urandom", random.Random(0).randbytes)
def seed() -> dict[str, Any]:
    # The app numbers its documents in durable blocks, which Django lets nest only in a test's transaction.
    for block in connection.atomic_blocks:
        block._from_testcase = True
    admin = User.objects.create_superuser("admin", "admin@example.com")
    entities = [EntityModel.create_entity(f"Company {n}", True, admin, 1) for n in FIVE]
    for each in entities:
        each.create_chart_of_accounts(assign_as_default=True, commit=True)
    entity = entities[0]
    for n in FIVE:
        entity.create_chart_of_accounts(coa_name=f"Chart {n}", commit=True)
    company = Company(entity)
    ledger = entity.create_ledger("Running costs", posted=True)
    for unit in company.units:
        company.spend(ledger, unit, date(2026, 1, 10))
    closings = [entity.close_books_for_month(2026, 1 + n, post_closing_entry=False)[0] for n in FIVE]
    entries = [company.spend(ledger, unit, DAY) for unit in company.units]
    bills = [company.bill(vendor) for vendor in company.vendors]
    invoices = [company.invoice(customer) for customer in company.customers]
    new_bill = company.bill(company.vendors[0], approve=False)
    new_invoice = company.invoice(company.customers[0], approve=False)
    estimate, *_ = [company.estimate(customer) for customer in company.customers]
    drafts = [entity.create_bill(vendor, "net_30", date_draft=DAY) for vendor in company.vendors]
    orders = [company.order(drafts) for _ in FIVE]
    unbilled = company.order([])
    for rows in (bills, invoices, orders):
        type(rows[0]).objects.filter(pk__in=[row.pk for row in rows]).update(ce_model=estimate)
    job, *_ = [company.import_job(bank) for bank in company.banks]
    split = company.fill_import_job(job, entries)

    slug, chart, closing = entity.slug, entity.default_coa, closings[0]
    to_bill = ",".join(str(line.pk) for line in unbilled.itemtransactionmodel_set.all())

    def detail_and_update(row: Any) -> list[str]:
        return [f"detail/{row.pk}/", f"update/{row.pk}/"]

    pages = {
        "entity": ["dashboard/year/2026/"],
        "unit": ["unit/list/", "dashboard/unit-0/year/2026/"],
        "chart-of-accounts": ["list/"],
        "account": [f"{chart.slug}/list/", f"{chart.slug}/detail/{company.cash.pk}/year/2026/"],
        "ledger": ["list/all/", f"action/{ledger.pk}/lock-journal-entries/"],
        "journal-entry": [f"{ledger.pk}/{page}" for page in ("list/", f"detail/{entries[0].pk}/")]
        + [f"{ledger.pk}/detail/{entries[0].pk}/txs/"],
        "bill": [
            "latest/",
            *detail_and_update(bills[0]),
            f"update/{drafts[0].pk}/",
            f"create/purchase-order/{unbilled.pk}/?item_uuids={to_bill}",
            f"actions/{new_bill.pk}/mark-as-approved/",
        ],
        "invoice": ["lastest/", *detail_and_update(invoices[0]), f"actions/{new_invoice.pk}/mark-as-approved/"],
        "purchase_order": ["latest/", *detail_and_update(orders[0]), f"delete/{orders[0].pk}/"],
        "customer-job": ["list/", *detail_and_update(estimate)],
        "customer": ["list/"],
        "vendor": ["list/"],
        "bank-account": ["list/"],
        "item": ["uom/list/", "product/list/", "service/list", "expense/list/", "list/inventory/", "product/create/"],
        "inventory": ["list/", "recount/"],
        "closing_entry": ["latest/", *detail_and_update(closing), f"action/{closing.pk}/post/"],
        "data-import": ["jobs/", f"jobs/{job.pk}/detail/", f"jobs/{job.pk}/txs/{split.pk}/update/"],
        "receipt": ["latest/"],
    }
    return {
        "user": admin,
        "pages": [
            *(f"/{section}/{slug}/{page}" for section, listed in pages.items() for page in listed),
            "/entity/list/",
            "/home/my-dashboard/",
            *(f"/admin/django_ledger/{model}model/" for model in ("entity", "chartofaccount", "ledger")),
            f"/admin/django_ledger/ledgermodel/{ledger.pk}/change/",
            f"/admin/django_ledger/entitymodel/{entity.pk}/change/",
        ],
        # Most links lead to the same lists for another period, so none is followed.
        "skip": [""],
    }
