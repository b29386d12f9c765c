import { request } from "node:http";
import { text } from "node:stream/consumers";

/** Returns a function that sends one scenario of fixtures/scenarios.js, and keeps `cookies` between calls. */
export function openBrowser(port, cookies = new Map()) {
  return async ({ method, target, form, headers: ownHeaders }) => {
    const body = new URLSearchParams(form).toString();
    const headers = { host: "localhost:8000", "user-agent": "potluck-recorder", ...ownHeaders };
    if (cookies.size > 0) headers.cookie = [...cookies].map((cookie) => cookie.join("=")).join("; ");
    if (form) {
      headers["content-type"] = "application/x-www-form-urlencoded";
      headers["x-csrftoken"] = cookies.get("csrftoken") ?? "";
    }
    const response = await new Promise((resolve, reject) => {
      request({ host: "127.0.0.1", port, method, path: target, headers }, resolve).on("error", reject).end(body);
    });
    for (const cookie of response.headers["set-cookie"] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(cookie);
      cookies.set(name, value);
    }
    return { status: response.statusCode, body: await text(response) };
  };
}
