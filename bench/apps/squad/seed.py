"""A project with builds, each tested in five environments, with metrics, known issues and test jobs."""

import json
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from squad.core.tasks import ReceiveTestRun, UpdateProjectStatus

ROWS = range(5)
# Five tests in one suite, and five suites.
TESTS = [*(f"suite0/test{n}" for n in ROWS), *(f"suite{n}/test0" for n in ROWS[1:])]


def make(model: str, /, **fields: Any) -> Any:
    return apps.get_model(model).objects.create(**fields)


def add_test_run(project: Any, version: str, environment: str, results: dict[str, str]) -> Any:
    test_run, _ = ReceiveTestRun(project, update_project_status=False)(
        version,
        environment,
        metadata_file=json.dumps({"job_id": f"{version}-{environment}"}),
        tests_file=json.dumps(results),
        metrics_file=json.dumps({name.replace("test", "metric"): 2 for name in results}),
        attachments={"log.txt": ContentFile(b"Done")},
    )
    return test_run


def seed_builds(project: Any) -> None:
    """The fourth build's failures are known issues. The fifth fixes them, and fails other tests."""
    environments = [make("core.Environment", project=project, slug=f"env{n}") for n in ROWS]
    known = [name for name in TESTS if name.endswith("test0")]
    issues = [make("core.KnownIssue", title=f"Flaky {name}", test_name=name, intermittent=True) for name in known]
    for issue in issues:
        issue.environments.set(environments)
    for n in ROWS:
        results = dict.fromkeys(TESTS if n >= 3 else TESTS[:1], "pass")
        results |= {name: "fail" for name in results if (name in known) == (n == 3) and n >= 3}
        runs = [add_test_run(project, f"v{n}", environment.slug, results) for environment in environments]
        build = runs[0].build
        for issue in issues:
            issue.test_set.add(*build.tests.filter(suite__slug=issue.test_name.split("/")[0], result=False))
        make("core.Annotation", build=build, description=f"Release {n}")
        UpdateProjectStatus()(runs[-1])
    for n, run in enumerate(runs):
        backend = make("ci.Backend", name=f"lab{n}", url="http://lab.example.com", implementation_type="fake")
        job = {"backend": backend, "target": project, "environment": run.environment.slug, "submitted": True}
        job |= {"fetched": True, "job_status": "Complete"}
        first = make("ci.TestJob", job_id=f"1{n}", target_build=project.builds.get(version="v3"), **job)
        make("ci.TestJob", job_id=f"2{n}", target_build=build, testrun=run, parent_job=first, **job)
        make("core.MetricThreshold", project=project, name=f"suite{n}/*", value=1)


def seed() -> dict[str, Any]:
    admin = User.objects.create_superuser("admin", "admin@example.com")
    groups = [make("core.Group", slug=f"group{n}") for n in ROWS]
    seed_builds(make("core.Project", group=groups[0], slug="kernel"))
    for n, group in enumerate(groups):
        make("core.GroupMember", group=groups[0], user=User.objects.create_user(f"member{n}"))
        for project in make("core.Project", group=groups[0], slug=f"tool{n}"), group.projects.create(slug="docs"):
            UpdateProjectStatus()(add_test_run(project, "v0", "env0", {TESTS[0]: "pass"}))
            make("core.Subscription", project=project, user=admin)
    project, build = "/group0/kernel", "/group0/kernel/build/v4"
    suite = f"{build}/testrun/25/suite/suite0"
    suite_id = apps.get_model("core.Suite").objects.get(project__slug="kernel", slug="suite0").pk
    environments = "&".join(f"environment=env{n}" for n in ROWS)
    lists = ["projects", "builds", "testjobs", "testruns", "knownissues"]
    return {
        "user": admin,
        "pages": [
            "/group0/",
            *(f"{project}/{page}" for page in ["", "builds/", "knownissues/"]),
            *(f"{build}/{page}" for page in ["", "?failures_only=false", "tests/", "metrics/", "testjobs/"]),
            *(f"{suite}/{page}" for page in ["tests/", "metrics/", "test/test0/history/"]),
            "/_/compare/?group=group0",
            "/_/compare/?group=group0&project_1=v3&project_2=v0",
            "/_/comparebuilds/?project=group0/kernel&baseline=v3&target=v4",
            "/_/settings/subscriptions/",
            "/_/group-settings/group0/members/",
            "/admin/core/projectstatus/",
            "/admin/core/knownissue/1/change/",
            *(f"/api/{name}/" for name in lists),
            "/api/builds/?fields=id,finished",
            "/api/tests/?limit=20",
            "/api/tests/?limit=20&fields=id,name,known_issues",
            "/api/metrics/?limit=20",
            f"/api/projects/1/test_results/?test_name={TESTS[0]}",
            *(f"/api/builds/5/{action}/" for action in ["status", "testruns", "testjobs", "email"]),
            "/api/builds/4/compare/?target=5&force=1",
            f"/api/suites/{suite_id}/tests/?limit=20",
            "/api/testruns/25/tests/",
            "/api/testruns/25/metrics/",
            f"/api/data{project}?metric=:dynamic_summary:&metric=suite0/metric0&{environments}",
        ],
        "skip": ["^/"],
    }
