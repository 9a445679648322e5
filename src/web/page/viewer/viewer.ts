// Draws the models into one canvas, pane by pane, whenever something has changed.

import { Box3, type Material, Raycaster, Vector2, Vector4, WebGLRenderer } from "three";
import type { Cables } from "./cables";
import { Camera } from "./camera";
import { Looks } from "./looks";
import type { Parts } from "./parts";
import { type Cut, Section } from "./section";

export type Mode = "side" | "overlay" | "distance";
export type Side = "original" | "result";
/** What one pane shows. */
export type Content = Side | "overlay" | "distance";

const CUT_COLOURS = { original: "#d9a45b", result: "#6ea8ff" };
const MOST_PIXEL_RATIO = 2;

export class Viewer {
  readonly camera = new Camera(() => this.redraw());
  readonly models: Partial<Record<Side | "distance", Parts>> = {};
  readonly cables: Partial<Record<Side, Cables>> = {};
  private readonly section = new Section();
  readonly looks = new Looks(this.section.planes);
  /** Of the original, or else of the result. */
  readonly bounds = new Box3();
  private readonly renderer: WebGLRenderer;
  private readonly panes = new Map<HTMLElement, Content>();
  private readonly resizes = new ResizeObserver(() => this.redraw());
  private frameRequest = 0;
  /** Until the user moves the camera, it frames the model whatever the panes do. */
  private isFitting = true;

  /** Throws where the browser has no WebGL 2. */
  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true, stencil: true });
    this.renderer.autoClear = false;
    this.renderer.localClippingEnabled = true;
    canvas.addEventListener("webglcontextrestored", () => this.redraw());
  }

  /** Draws `content` behind an element that lies over the canvas. Gives what undoes that. */
  addPane(pane: HTMLElement, content: Content): () => void {
    const detach = this.camera.attach(pane, () => {
      this.isFitting = false;
    });
    this.panes.set(pane, content);
    this.resizes.observe(pane);
    return () => {
      detach();
      this.panes.delete(pane);
      this.resizes.unobserve(pane);
      this.redraw();
    };
  }

  setModel(which: Side | "distance", parts: Parts | undefined): void {
    this.models[which]?.dispose();
    this.models[which] = parts;
    if (parts && (which === "original" || this.bounds.isEmpty())) {
      this.camera.reset(this.bounds.copy(parts.bounds));
      this.isFitting = true;
    }
    this.redraw();
  }

  setCables(side: Side, cables: Cables | undefined): void {
    this.cables[side]?.dispose();
    this.cables[side] = cables;
    this.redraw();
  }

  setCut(cut: Cut | undefined): void {
    this.section.set(cut, this.bounds);
    this.redraw();
  }

  get diagonal(): number {
    return this.bounds.min.distanceTo(this.bounds.max);
  }

  fit(): void {
    this.isFitting = true;
    this.redraw();
  }

  zoomTo(boxes: Box3[], room: number): void {
    if (boxes.length) this.isFitting = false;
    this.camera.frame(boxes, room);
  }

  /** The part under the pointer, and the model that it is in. */
  pick(pane: HTMLElement, event: MouseEvent): { side: Side; path: string } | undefined {
    const { left, top, width, height } = pane.getBoundingClientRect();
    const [x, y] = [(event.clientX - left) / width, (event.clientY - top) / height];
    const ray = new Raycaster();
    ray.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), this.camera.eye);
    const content = this.panes.get(pane);
    const side = content === "original" || content === "overlay" ? "original" : "result";
    const parts = this.models[side];
    // Back faces count too: they are what a section shows of a part.
    if (parts) parts.surfaces.material = this.looks.solid;
    const path = parts?.pick(ray, (point) => this.section.shows(point));
    return path === undefined ? undefined : { side, path };
  }

  redraw(): void {
    this.frameRequest ||= requestAnimationFrame(() => {
      this.draw();
      this.frameRequest = 0;
    });
  }

  dispose(): void {
    cancelAnimationFrame(this.frameRequest);
    // No later request may start a frame.
    this.frameRequest = -1;
    this.resizes.disconnect();
    this.renderer.dispose();
    this.renderer.forceContextLoss();
  }

  private draw(): void {
    const { renderer } = this;
    const whole = this.canvas.getBoundingClientRect();
    const ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO);
    const [width, height] = [Math.floor(whole.width * ratio), Math.floor(whole.height * ratio)];
    if (this.canvas.width !== width || this.canvas.height !== height) {
      renderer.setDrawingBufferSize(whole.width, whole.height, ratio);
    }
    // Until something has been rendered, a context clears to opaque black.
    renderer.setClearAlpha(0);
    renderer.clear();
    const framed = this.models.original ?? this.models.result;
    for (const [pane, content] of this.panes) {
      const box = pane.getBoundingClientRect();
      if (!box.width || !box.height) continue;
      renderer.setViewport(box.left - whole.left, whole.bottom - box.bottom, box.width, box.height);
      this.camera.setAspect(box.width / box.height);
      if (this.isFitting && framed) this.camera.frame(framed.boundsOf(framed.paths));
      this.drawContent(content);
    }
  }

  private drawContent(content: Content): void {
    const { looks } = this;
    const { original, result, distance } = this.models;
    const side = content === "original" ? "original" : "result";
    if (content === "overlay") {
      this.drawCut(result, "result");
      this.drawCut(original, "original");
      this.drawParts(original, [looks.solid], looks.edge);
      this.drawParts(result, [looks.skinDepth, looks.skin], looks.skinEdge);
    } else if (content === "distance" && distance) {
      this.drawCut(distance, "result");
      this.drawParts(distance, [looks.measured], looks.edge);
    } else {
      this.drawCut(this.models[side], side);
      this.drawParts(this.models[side], [looks.solid], looks.edge);
    }
    const selection = this.models[content === "overlay" ? "original" : side]?.selection;
    for (const extra of [selection, this.cables[side]]) {
      if (extra) this.renderer.render(extra, this.camera.eye);
    }
  }

  private drawParts(parts: Parts | undefined, passes: Material[], edge?: Material): void {
    if (!parts) return;
    for (const material of passes) {
      parts.surfaces.material = material;
      this.renderer.render(parts.surfaces, this.camera.eye);
    }
    if (!edge) return;
    parts.edges.material = edge;
    const { eye } = this.camera;
    const pixel = (eye.top - eye.bottom) / eye.zoom / this.renderer.getViewport(new Vector4()).w;
    // Edges that crowd into few pixels would paint the model black.
    const full = edge.opacity;
    edge.opacity *= Math.min(1, parts.edgeSpacing / pixel / 3);
    this.renderer.render(parts.edges, eye);
    edge.opacity = full;
  }

  private drawCut(parts: Parts | undefined, side: Side): void {
    if (!parts || !this.section.planes.length) return;
    this.drawParts(parts, this.section.counters);
    this.section.cap.material.color.set(CUT_COLOURS[side]);
    this.renderer.render(this.section.cap, this.camera.eye);
  }
}
