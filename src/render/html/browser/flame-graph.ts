import { showTip, type TipLine } from "./tip.ts";

/** In percent of the graph. The Tab key passes over narrower bars, which a zoom widens. */
const NARROWEST_STOP = 5;

/** Adds the switch of measure, the zoom and a quicker tooltip to a graph that is already drawn. */
export function startFlameGraph(section: HTMLElement): void {
  const bars = [...section.querySelectorAll("foreignObject")];
  const switches = [...section.querySelectorAll<HTMLElement>("[data-measure]")];
  const tip = document.getElementById("tip") as HTMLElement;
  const caption = section.querySelector("output") as HTMLElement;
  let measure = "count";
  let zoomed = bars[0];

  function extentOf(bar: SVGElement | undefined): [left: number, width: number] {
    const [left = 0, width = 0] = bar?.dataset[measure]?.split(" ").map(Number) ?? [];
    return [left, width];
  }

  function redraw(): void {
    // A bar whose queries took no time has no width to fill the graph with.
    if (extentOf(zoomed)[1] === 0) zoomed = bars[0];
    const [origin, whole] = extentOf(zoomed);
    const scaled = (at: number): number => Math.max(0, Math.min(100, (100 * (at - origin)) / whole));
    for (const bar of bars) {
      const [left, width] = extentOf(bar);
      const [from, to] = [scaled(left), scaled(left + width)];
      bar.setAttribute("x", `${from}%`);
      bar.setAttribute("width", `${to - from}%`);
      buttonOf(bar).tabIndex = to - from < NARROWEST_STOP ? -1 : 0;
    }
    for (const one of switches) one.setAttribute("aria-pressed", `${one.dataset.measure === measure}`);
    caption.textContent = measure === "count" ? "queries" : "time in queries";
  }

  function hideTip(): void {
    tip.hidden = true;
  }

  for (const bar of bars) {
    const button = buttonOf(bar);
    const lines = button.title.split("\n").map((text, at): TipLine => [["b", "code"][at] ?? "span", text]);
    button.removeAttribute("title");
    button.addEventListener("pointermove", ({ clientX, clientY }) => showTip(tip, lines, clientX, clientY));
    button.addEventListener("focus", () => {
      const { left, top } = button.getBoundingClientRect();
      showTip(tip, lines, left, top + 10);
    });
    button.addEventListener("pointerleave", hideTip);
    button.addEventListener("blur", hideTip);
    button.addEventListener("click", () => {
      zoomed = bar;
      redraw();
    });
  }
  for (const one of switches)
    one.addEventListener("click", () => {
      measure = one.dataset.measure ?? measure;
      redraw();
    });
  addEventListener("scroll", hideTip);
  redraw();
}

function buttonOf(bar: SVGElement): HTMLElement {
  return bar.firstElementChild as HTMLElement;
}
