// What must hold of any output that was made from the poisoned recording.
import { expect } from "vitest";
import { SECRETS } from "./poison.js";

const ACTS_ON_A_TERMINAL = /(?![\n\t])[\p{Cc}\u202a-\u202e]/u;

const CHECKS = {
  text: () => {},
  json: (output) => output.split(/\n(?=\{)/).map((object) => JSON.parse(object)),
  sarif: (output) => JSON.parse(output),
  markdown(output) {
    const prose = output.replace(/^(`{3,})\w*\n.*?\n\1$/gms, "").replace(/\\.|(`+)(?!`).*?(?<!`)\1(?!`)/g, "");
    expect(prose).not.toMatch(/<(?!https?:)|\]\(http:\/\/b\.test|`|^# heading/m);
  },
  html: (output) => expect(output).not.toMatch(/<img src=x|<script>alert/),
  github: (output) => expect(output).not.toMatch(/^\s*::error::smuggled/m),
  "server-timing": (output) => expect(output).toMatch(/^[ -~]+\n$/),
};

export function expectNoSecret(output) {
  const lower = output.toLowerCase();
  const leaks = Object.values(SECRETS).flatMap((secret) => {
    // A secret that was cut short is a leak too.
    const at = lower.indexOf(secret.toLowerCase().slice(0, 10));
    return at < 0 ? [] : [output.slice(Math.max(0, at - 80), at + 60)];
  });
  expect(leaks).toEqual([]);
}

export function expectText(format, { stdout, stderr = "" }) {
  expect(ACTS_ON_A_TERMINAL.exec(stdout + stderr)?.[0]).toBeUndefined();
  CHECKS[format](stdout);
}
