import type { Span, View } from "./view.ts";

const SHORTEST_DRAG = 5;

/** A drag across the canvas, which shows `spanOf()`, zooms to that stretch of time. */
export function zoomOnDrag(canvas: HTMLCanvasElement, view: View, spanOf: () => Span, redraw: () => void): void {
  let startX: number | null = null;
  const msAt = (x: number): number => {
    const [from, to] = spanOf();
    return from + (to - from) * Math.max(0, Math.min(1, x / canvas.clientWidth));
  };
  const finish = (): void => {
    startX = null;
    view.selection = null;
    redraw();
  };
  canvas.addEventListener("pointerdown", ({ button, offsetX, pointerId }) => {
    if (button !== 0) return;
    startX = offsetX;
    canvas.setPointerCapture(pointerId);
  });
  canvas.addEventListener("pointermove", ({ offsetX }) => {
    if (startX === null) return;
    const [left, right] = [Math.min(startX, offsetX), Math.max(startX, offsetX)];
    view.selection = right - left < SHORTEST_DRAG ? null : [msAt(left), msAt(right)];
    redraw();
  });
  canvas.addEventListener("pointerup", () => {
    if (view.selection) view.showSpan(view.selection);
    finish();
  });
  canvas.addEventListener("pointercancel", finish);
}
