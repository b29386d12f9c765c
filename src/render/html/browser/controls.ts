import { queryAt } from "./cascade.ts";
import type { Query } from "./queries.ts";
import type { View } from "./view.ts";

const MOVES: Record<string, (view: View) => void> = {
  in: (view) => view.zoom(3),
  out: (view) => view.zoom(1 / 3),
  earlier: (view) => view.pan(-0.5),
  later: (view) => view.pan(0.5),
  all: (view) => view.show(0, view.queries.length),
  previous: (view) => view.step(-1),
  next: (view) => view.step(1),
};
const KEYS: Record<string, string> = {
  "+": "in",
  "=": "in",
  "-": "out",
  ArrowLeft: "earlier",
  ArrowRight: "later",
  ArrowUp: "previous",
  ArrowDown: "next",
  Escape: "all",
};

export function wireMoves(cascade: HTMLCanvasElement, view: View, redraw: () => void): void {
  const move = (name = ""): void => {
    MOVES[name]?.(view);
    redraw();
  };
  for (const button of document.querySelectorAll<HTMLElement>("[data-move]"))
    button.addEventListener("click", () => move(button.dataset.move));
  cascade.addEventListener("dblclick", () => move("all"));
  cascade.addEventListener("keydown", (event) => {
    if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(KEYS[event.key]);
  });
  // A pinch on a trackpad arrives as this too. The plain wheel is left to scroll the page.
  cascade.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    view.zoom(event.deltaY < 0 ? 1.25 : 0.8, (queryAt(view, event.offsetY) ?? 0) / view.shown.length);
    redraw();
  });
}

/** One cause or one lane stands out at a time. Its button turns that off again, and a cause's link never does. */
export function wireHighlights(view: View, redraw: () => void): void {
  const controls = [...document.querySelectorAll<HTMLElement>("[data-cause], [data-lane]")];
  for (const control of controls) {
    const { cause, lane } = control.dataset;
    const matches = (query: Query): boolean =>
      cause ? query.causes.includes(Number(cause)) : query.lane === Number(lane);
    control.addEventListener("click", () => {
      const on = control.getAttribute("aria-pressed") !== "true";
      view.highlight = on ? matches : null;
      if (on && !view.shown.some(matches)) view.show(0, view.queries.length);
      for (const other of controls.filter((one) => one.hasAttribute("aria-pressed")))
        other.setAttribute("aria-pressed", `${on && other.dataset.cause === cause && other.dataset.lane === lane}`);
      redraw();
    });
  }
}
