import { attributeOf, display } from "../../flow/attributes.ts";
import { callMethod, callValue } from "../../flow/callables.ts";
import { itemOf } from "../../flow/iterate.ts";
import type { Run } from "../../flow/run.ts";
import { dictOf, given, type Instance, optionsOf, REQUEST, UNKNOWN, type Value } from "../../flow/values.ts";
import { inherits, type Kind, mentionOfField, newInstance } from "../classes.ts";
import { renderTemplate } from "../django/templates.ts";
import type { Framework } from "../framework.ts";

const FEED: Kind = { qualified: /^django\.contrib\.(?:syndication\.views|gis\.feeds)\.Feed$/, usual: /\.\w*Feed$/ };

export const syndication: Framework = {
  name: "django.contrib.syndication",
  reads: "A feed's `items()`, its `item_*` methods, and its title and description templates",

  enterView(run, { view }) {
    if (view.is !== "class" || !inherits(view.class, FEED)) return false;
    run.view = view.class;
    callMethod(run, newInstance(view.class), "__call__", REQUEST);
    return true;
  },

  callInherited(run, feed, name, { positional: [first = UNKNOWN] }) {
    if (!inherits(feed.class, FEED)) return null;
    if (name === "__call__")
      return callMethod(run, feed, "get_feed", callMethod(run, feed, "get_object", REQUEST), REQUEST);
    if (name === "get_object") return UNKNOWN;
    if (name !== "get_feed") return null;
    const item = itemOf(run, dynamicAttribute(run, feed, "items", first));
    run.inLoop(() => showItem(run, feed, item));
    return UNKNOWN;
  },
};

/** A feed's setting is a value, or a method that may take the subject. */
function dynamicAttribute(run: Run, feed: Instance, name: string, subject: Value): Value {
  const value = attributeOf(run, feed, name, null);
  return value.is === "function" ? callValue(run, value, given(subject)) : value;
}

function showItem(run: Run, feed: Instance, item: Value): void {
  const type = feed.class;
  for (const name of new Set(type.lineage.flatMap(({ bindings }) => [...bindings.keys()]))) {
    if (!name.startsWith("item_")) continue;
    run.mentioning(mentionOfField(type, name), () => {
      const value = dynamicAttribute(run, feed, name, item);
      display(run, name === "item_categories" ? itemOf(run, value) : value);
    });
  }
  run.mentioning({ ...mentionOfField(type, "items"), label: `the items of ${type.name}` }, () => {
    for (const part of ["title", "description"]) {
      if (type.member(`${part}_template`))
        renderTemplate(run, attributeOf(run, feed, `${part}_template`, null), dictOf([["obj", item]]));
      else if (!type.member(`item_${part}`)) display(run, item);
    }
    for (const row of type.member("item_link") ? [] : optionsOf(item)) callMethod(run, row, "get_absolute_url");
  });
}
