import type { Query } from "./queries.ts";
import type { Span } from "./view.ts";

const FADED = 0.18;
const NARROWEST = 4;

/** A cleared canvas at the screen's density, in the page's present colours. */
export class Surface {
  readonly pen: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  private readonly style: CSSStyleDeclaration;

  constructor(canvas: HTMLCanvasElement) {
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = Math.round(this.width * devicePixelRatio);
    canvas.height = Math.round(this.height * devicePixelRatio);
    this.style = getComputedStyle(canvas);
    this.pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `11px ${this.style.getPropertyValue("--mono")}`;
    this.pen.textBaseline = "middle";
  }

  /** `name` is a colour of the style sheet. */
  ink(name: string, alpha = 1): CanvasRenderingContext2D {
    this.pen.fillStyle = this.style.getPropertyValue(`--${name}`);
    this.pen.globalAlpha = alpha;
    return this.pen;
  }

  inkOf({ lane }: Query, faded: boolean): CanvasRenderingContext2D {
    return this.ink(`shape-${lane}`, faded ? FADED : 1);
  }

  xOf(ms: number, [from, to]: Span): number {
    return ((ms - from) / (to - from)) * this.width;
  }

  /** A bar for a stretch of time: wide enough to see, and within the canvas. */
  extent([from, to]: Span, span: Span): [left: number, width: number] {
    const width = Math.max(NARROWEST, this.xOf(to, span) - this.xOf(from, span));
    return [Math.min(this.xOf(from, span), this.width - width), width];
  }

  /** Tints a stretch of time, over the full height. */
  shade([from, to]: Span, span: Span): void {
    const [left, right] = [this.xOf(from, span), this.xOf(to, span)];
    this.ink("accent", 0.16).fillRect(left, 0, right - left, this.height);
    for (const edge of [left, right - 1]) this.ink("accent").fillRect(edge, 0, 1, this.height);
  }
}
