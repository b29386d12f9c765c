export type TipLine = [tag: string, text: string | null];

const GAP = 14;

/** Shows some lines beside a point of the window. */
export function showTip(tip: HTMLElement, lines: TipLine[], x: number, y: number): void {
  tip.replaceChildren(
    ...lines.flatMap(([tag, textContent]) =>
      textContent ? Object.assign(document.createElement(tag), { textContent }) : [],
    ),
  );
  tip.hidden = false;
  const { clientWidth, clientHeight } = document.documentElement;
  const below = y + GAP + tip.offsetHeight < clientHeight;
  tip.style.left = `${Math.max(4, Math.min(x + GAP, clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${below ? y + GAP : y - GAP - tip.offsetHeight}px`;
}
