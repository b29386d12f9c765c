import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { shippedPath } from "../../common/shipped.ts";
import { type Content, html, Markup } from "./markup.ts";

export interface Page {
  title: string;
  header: Content;
  sections: Content;
}

export interface PageOptions {
  /** Whether masking was lifted, which the page must tell whoever it is passed on to. */
  revealed: boolean;
}

/** The whole file. Its policy allows the one script and the one style sheet, and nothing else. */
export function toFile({ title, header, sections }: Page, { revealed }: PageOptions): string {
  const [script, style] = [asset("page.js"), asset("page.css")];
  const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'`;
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
    <meta http-equiv="x-dns-prefetch-control" content="off">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · silk-inspect</title>
    <style>${new Markup(style)}</style>
    </head>
    <body>
    <header>${header}</header>
    <main>
    ${revealed && html`<p class="notice">Made with <code>--reveal</code>: this file may hold passwords and tokens.</p>`}
    ${sections}
    </main>
    <footer>Made by silk-inspect from what django-silk recorded.${!revealed && " Values of sensitive columns are masked."}</footer>
    <script>${new Markup(script)}</script>
    </body>
    </html>`.source;
}

function asset(name: string): string {
  return readFileSync(shippedPath(name), "utf8").trim();
}

function hash(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}
