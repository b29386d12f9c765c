import { initialise } from "../../flow/callables.ts";
import { argument, constant, textIn, UNKNOWN } from "../../flow/values.ts";
import type { Framework } from "../framework.ts";
import { adminMethod, adminPages, isAdmin } from "./admin.ts";
import { isChoicesOfField, isForm, showChoices, showDeclaredChoices } from "./forms.ts";
import { renderTemplate } from "./templates.ts";
import { enterClassView, viewMethod } from "./views.ts";

export const django: Framework = {
  name: "Django",
  reads: "Generic views, templates and their tag libraries, forms, paginators and the admin",

  pages: adminPages,

  enterView(run, candidate, { handler }) {
    return enterClassView(run, candidate, handler);
  },

  construct(run, type, args) {
    if (type.extendsExternal(/(?:Paginator|FilterSet)$/)) {
      const rows =
        args.named.get("queryset") ?? argument(args, Number(type.extendsExternal(/FilterSet$/)), "object_list");
      return { is: "wrapper", content: rows ?? UNKNOWN };
    }
    if (!isForm(type)) return null;
    const form = { is: "object" as const, class: type, attributes: new Map() };
    showDeclaredChoices(run, form);
    return initialise(run, form, args);
  },

  callExternal(run, dotted, args) {
    switch (dotted.split(".").at(-1)) {
      case "ModelChoiceField":
      case "ModelMultipleChoiceField":
        return showChoices(run, argument(args, 0, "queryset") ?? UNKNOWN);
      case "Paginator":
        return { is: "wrapper", content: argument(args, 0, "object_list") ?? UNKNOWN };
      case "get_template": {
        const name = constant(textIn(args.positional[0]) ?? "");
        return {
          is: "stand-in",
          attribute: () => ({ is: "partial", call: (rest) => renderTemplate(run, name, argument(rest, 0, "context")) }),
        };
      }
      case "render_to_string":
        return renderTemplate(run, argument(args, 0, "template_name"), argument(args, 1, "context"));
      case "render":
      case "TemplateResponse":
        return renderTemplate(
          run,
          args.named.get("template") ?? argument(args, 1, "template_name"),
          argument(args, 2, "context"),
        );
      default:
        return null;
    }
  },

  callInherited: (run, self, name, args) => (isAdmin(self.class) ? adminMethod : viewMethod)(run, self, name, args),

  store(run, { node }, value) {
    if (!isChoicesOfField(node)) return false;
    showChoices(run, value);
    return true;
  },
};
