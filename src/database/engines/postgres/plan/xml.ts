const LISTS = new Set(["explain", "Plans", "Workers"]);
const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#x0d;": "\r" };
/** Tags have a hyphen for each space, which loses the hyphens that these names really have. */
const HYPHENATED = /^(One|Full|Pre) (?=Time|sort)/;

interface Element {
  tag: string;
  contentStart: number;
  children: [name: string, value: unknown][];
}

/** Reads only the XML that EXPLAIN writes, into the structure of its JSON format. */
export function readXml(text: string): unknown {
  const open: Element[] = [];
  for (const match of text.matchAll(/<(\/?)([\w.-]+)(?: [^<>]*)?>/g)) {
    const [markup, closes, tag = ""] = match;
    if (!closes) {
      if (!markup.endsWith("/>")) open.push({ tag, contentStart: match.index + markup.length, children: [] });
      continue;
    }
    const element = open.pop();
    if (element?.tag !== tag) return null;
    const value = element.children.length > 0 ? group(element) : decode(text.slice(element.contentStart, match.index));
    const parent = open.at(-1);
    if (!parent) return value;
    parent.children.push([tag.replaceAll("-", " ").replace(HYPHENATED, "$1-"), value]);
  }
  return null;
}

function group({ tag, children }: Element): unknown {
  const isList = LISTS.has(tag) || children[0]?.[0] === "Item";
  return isList ? children.map(([, value]) => value) : Object.fromEntries(children);
}

function decode(content: string): string {
  return content.replace(/&(?:lt|gt|amp|#x0d);/g, (entity) => ENTITIES[entity] ?? entity);
}
