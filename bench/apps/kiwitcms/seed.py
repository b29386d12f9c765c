"""Five test plans, each with a run of the same five cases."""

import json
from typing import Any

from django.contrib.auth.models import User
from tcms.core.helpers.comments import add_comment
from tcms.management.models import Build, Classification, Component, Priority, Product, Version
from tcms.testcases.models import Category, TestCase, TestCaseStatus
from tcms.testplans.models import PlanType, TestPlan
from tcms.testruns.models import TestExecutionStatus, TestRun


def rpc(method: str, *params: object) -> str:
    return "POST /json-rpc/ " + json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    testers = [User.objects.create_user(f"tester{n}", f"tester{n}@example.com") for n in range(5)]
    classification = Classification.objects.create(name="Software")
    cases, runs, statuses = [], [], []
    for n, tester in enumerate(testers):
        product = Product.objects.create(name=f"Product {n}", classification=classification)
        version = Version.objects.create(product=product, value="1.0")
        Component.objects.create(name=f"Component {n}", product=product, initial_owner=tester)
        statuses.append(TestExecutionStatus.objects.create(name=f"Result {n}", weight=n - 2, color="#336699"))
        case = TestCase.objects.create(
            summary=f"Case {n}",
            author=tester,
            category=Category.objects.create(name=f"Category {n}", product=product),
            priority=Priority.objects.create(value=f"P{n}"),
            case_status=TestCaseStatus.objects.create(name=f"Status {n}", is_confirmed=True),
        )
        cases.append(case)
        kind = PlanType.objects.create(name=f"Type {n}")
        plan = TestPlan.objects.create(
            name=f"Plan {n}", text="Steps", author=admin, product=product, product_version=version, type=kind
        )
        build = Build.objects.create(name=f"Build {n}", version=version)
        runs.append(TestRun.objects.create(summary=f"Run {n}", plan=plan, build=build, manager=admin))
    for run, tester, status in zip(runs, testers, statuses, strict=True):
        add_comment(cases[:1], f"Seen in {run.summary}", tester)
        for case, assignee in zip(cases, testers, strict=True):
            run.plan.add_case(case)
            run.create_execution(case, assignee=assignee)
        run.executions.update(tested_by=tester, status=status)
    return {
        "user": admin,
        "pages": [
            "/",
            "/case/1/",
            "/runs/new/?p=1&" + "&".join(f"c={case.pk}" for case in cases),
            "/runs/1/clone/",
            # The form lacks a summary, so it is shown again with its cases.
            "POST /runs/new/ plan=1&" + "&".join(f"case={case.pk}" for case in cases),
            f"POST /runs/1/edit/ summary=Renamed&manager=admin&plan=1&build={runs[0].build_id}",
            "/admin/management/component/",
            rpc("Testing.execution_trends", {}),
            rpc("TestCase.comments", 1),
            rpc("TestRun.update", 1, {"summary": "Renamed"}),
        ],
        # These pages reach every lookup that fetches more than one row.
        "skip": [""],
    }
