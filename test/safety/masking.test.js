import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { echoMask } from "../../src/evidence/mask/echoes.ts";
import { maskPath } from "../../src/evidence/mask/path.ts";
import { maskSource } from "../../src/evidence/mask/source.ts";
import { copyOfApp } from "../support/app-copy.js";
import { inspect, inspectJson, requestTo } from "../support/run.js";
import { EDITED_FILE, SECRETS } from "./poison.js";
import { expectNoSecret } from "./stays-text.js";

/** The secrets of a case stand between « and ». */
function masks(mask, cases) {
  test.each(cases)("%s", (text) => expect(mask(text.replace(/[«»]/g, ""))).toBe(text.replace(/«.*?»/g, "[masked]")));
}

describe("a path", () =>
  masks(maskPath, [
    "/accounts/reset/MQ/«cg5k2p-0f3a9c1e7b5d4f6a8c2e0b9d7f1a3c5e»/",
    "/r/MQ/«cg5k2p-0f3a9c1e7b5d4f6a8c2e0b9d7f1a3c5e»/",
    "/invitations/accept/«ed6d19be-1f0c-4c3e-9a57-0b1d2c3e4f5a»/",
    "/confirm-email/«MQ:1rXk2p:Zk3vQ8wLx2Rt7NpB-abcdefghijklmnopqrstuvwx_z»/",
    "/login/«eyJhbGciOiJIUzI1NiJ9.e30.c2ln»",
    "/hooks/«Zk3vQ8wLx2Rt»/",
    "/orders/ed6d19be-1f0c-4c3e-9a57-0b1d2c3e4f5a/",
    "/commits/0f3a9c1e7b5d4f6a8c2e0b9d7f1a3c5e0f3a9c1e/",
    "/accounts/reset/MQ/set-password/",
    "/invitations/4711/resend/",
    "/sessions/2024-intro-to-3d-printing/",
    "/customers/cus_NffrFeUfNV2Hib/",
  ]));

describe("source code", () =>
  masks(maskSource, [
    'SECRET_KEY = "«change me»"',
    "client = Client(user='ann', password='«it\\'s»')",
    'headers = {"Authorization": "«Bearer abc»", "Accept": "text/html"}',
    'API_TOKEN: str = os.getenv("API_TOKEN", "«fallback»")',
    'SECRET_KEY = (\n    "«on the next line»"\n)',
    'user.set_password("«hunter2»")',
    'stripe.setup("«sk_test_0f3a9c1e7b5d4f6a8c2e0b9d»")  # was «Zk3vQ8wLx2Rt7NpB4c5d6e»',
    'BROKER = "redis://:«hunter2»@cache/0"',
    'Talk.objects.select_related("session", "room").filter(session__state="open")',
    'request.session["cart"] = request.GET.get("token", "")',
    'User.objects.values("password", "last_login")',
    'headers = {"Authorization": f"Bearer {token}"}',
    'password_field = "password"',
    'models.Index(fields=["visitor"], name="traffic_pag_visitor_1a2b3c_idx")',
    "class OAuth2AuthorizationCodeWithPKCEView(View):",
  ]));

describe("an echo", () =>
  masks(echoMask(["tok3n/with'marks", "abc12345", "abc12345-longer", "short1", "workshop", "2024-01-01 10:00"]), [
    "a «tok3n/with'marks» b «tok3n%2Fwith'marks» c '«TOK3N/WITH''MARKS»'",
    "«abc12345»«abc12345-longer»",
    "short1 workshop 2024-01-01 10:00",
  ]));

test.each([
  [[`https://ann:${SECRETS.inBody}@shop.test/reset/MQ/${SECRETS.inPath}/?token=${SECRETS.inParameter}`]],
  [[`trace`, `?token=${SECRETS.inParameter}`]],
  [[`last`, `/invite/${SECRETS.inReferer}/`]],
  [[`last`, `--url=/invite/${SECRETS.inReferer}/`]],
])("an error does not repeat the secrets of %j", async (args) => {
  const { status, stdout, stderr } = await inspect([...args, "--json", "--debug"]);
  expect(status).toBe(2);
  expectNoSecret(stdout + stderr);
});

test("a link leaves out the login of the pasted URL", async () => {
  const page = `shop.test/silk/request/${requestTo("/health/").id}/`;
  expect((await inspectJson([`https://ann:pw@${page}`])).request.url).toBe(`https://${page}`);
});

test("a patch that would change a line with a secret is withheld, and --reveal prints it", async () => {
  const queryset = "cookbooks = Cookbook.objects.all()";
  const cwd = copyOfApp({
    [EDITED_FILE]: (text) => text.replace(queryset, `${queryset}; token = "${SECRETS.nearPatch}"`),
  });
  const report = await inspectJson(["fix", "/cookbooks/editors/"], { cwd });
  expectNoSecret(JSON.stringify(report));
  expect(report.patch).toBeNull();
  expect(report.findings[0].fix).toMatchObject({
    snippet: expect.stringContaining('select_related("editor")'),
    whyNoPatch: expect.stringContaining("--reveal"),
  });
  const { stdout } = await inspect(["fix", "/cookbooks/editors/", "--reveal"], { cwd });
  expect(stdout).toContain(SECRETS.nearPatch);
  execFileSync("git", ["apply", "--check"], { cwd, input: stdout });
});
