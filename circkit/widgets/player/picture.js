// Draw an explorer's frames, which recorder.py describes. Jupyter and the book share this.

const PLACE_GRAIN = 4; // as _LINE_GRAIN in recorder.py
const LEAST_SCALE = 0.66; // of a figure's proper size; any smaller, and labels are lost

/** Undo recorder.pack. */
export async function unpack(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const content = await new Response(stream).json();
  const steps = [content].flat().flatMap((layer) => layer.drawing ?? []);
  for (const step of steps.filter((step) => step.png)) {
    step.image = new Image();
    step.image.src = `data:image/png;base64,${step.png}`;
    await step.image.decode();
  }
  return content;
}

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function outline([grain, codes, xs, ys]) {
  const path = new Path2D();
  let [next, x, y] = [0, 0, 0];
  const point = () => [(x += xs[next]) / grain, (y += ys[next++]) / grain];
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] === "L") path.lineTo(...point());
    else if (codes[i] === "M") path.moveTo(...point());
    else if (codes[i] === "Z") path.closePath();
    else if (codes[i] === "Q") path.quadraticCurveTo(...point(), ...point()), (i += 1);
    else path.bezierCurveTo(...point(), ...point(), ...point()), (i += 2);
  }
  return path;
}

function paint(pen, { shape, fill, stroke, at }) {
  const path = outline(shape);
  if (fill) pen.fillStyle = fill;
  if (stroke) {
    [pen.strokeStyle, pen.lineCap, pen.lineJoin, pen.lineWidth, pen.lineDashOffset] = stroke;
    pen.setLineDash(stroke.slice(5));
  }
  const [xs, ys] = at ?? [[0], [0]];
  const origin = pen.getTransform();
  xs.forEach((dx, i) => {
    pen.translate(dx / PLACE_GRAIN, ys[i] / PLACE_GRAIN);
    if (fill) pen.fill(path);
    if (stroke) pen.stroke(path);
  });
  pen.setTransform(origin);
}

/** Draw a drawing over the whole of a canvas. `size` is the figure's, in its own pixels. */
function draw(canvas, drawing, [width, height]) {
  const pen = canvas.getContext("2d");
  const begin = () => {
    pen.save();
    pen.setTransform(canvas.width / width, 0, 0, -canvas.height / height, 0, canvas.height);
  };
  begin();
  for (const step of drawing) {
    if (step.clip) {
      pen.restore();
      begin();
      for (const shape of step.clip) pen.clip(outline(shape));
    } else if (step.image) {
      const [x, y, across, up] = step.box;
      pen.scale(1, -1);
      pen.drawImage(step.image, x, -y - up, across, up);
      pen.scale(1, -1);
    } else paint(pen, step);
  }
  pen.restore();
}

/** Set the parts of a figure in rows, like words, in a column `room` wide. */
function flow(parts, room) {
  let [x, y, rowHeight, width] = [0, 0, 0, room];
  const places = parts.map(([, , across, down]) => {
    const scale = Math.max(LEAST_SCALE, Math.min(0.85, room / across));
    if (x > 0 && x + across * scale > room) [x, y, rowHeight] = [0, y + rowHeight, 0];
    const place = [x, y, across * scale, down * scale];
    x += place[2];
    [rowHeight, width] = [Math.max(rowHeight, place[3]), Math.max(width, x)];
    return place;
  });
  return { places, width, height: y + rowHeight };
}

/** A canvas with its caption. The canvas gets a "drawn" event after each frame. */
export class Picture {
  constructor(parent) {
    this.canvas = element("canvas", { role: "img" });
    this.window = element("div", { className: "circkit-picture" }, this.canvas);
    this.caption = element("div", { className: "circkit-caption", role: "status" });
    parent.append(this.window, this.caption);
    this.resizes = new ResizeObserver(() => this.schedule());
    this.resizes.observe(this.window);
  }

  /** `exact` is false for a frame that stands in for one still on its way. */
  show(background, frame, exact = true) {
    if (frame === this.frame && background === this.background && exact === this.exact) return;
    Object.assign(this, { background, frame, exact });
    this.schedule();
  }

  schedule() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      if (!this.frame || !this.window.clientWidth) return;
      this.arrange();
      this.paint();
      this.describe();
      this.canvas.dispatchEvent(new Event("drawn"));
    });
  }

  /** Size the canvases and draw the background, unless nothing has changed. */
  arrange() {
    const { page, size, parts, drawing } = this.background;
    const [room, density] = [this.window.clientWidth, devicePixelRatio];
    const state = [this.background, room, density];
    if (this.state?.every((item, i) => item === state[i])) return;
    this.state = state;

    const isNarrow = room < LEAST_SCALE * page[0] && parts.length > 0;
    const whole = { width: room, height: (room * page[1]) / page[0] };
    const { places, width, height } = isNarrow ? flow(parts, room) : whole;
    const sized = (canvas, across, down) =>
      Object.assign(canvas, {
        width: Math.round(across * density),
        height: Math.round(down * density),
      });
    sized(this.canvas, width, height);
    this.canvas.style.width = `${width}px`;
    this.window.tabIndex = width > room + 1 ? 0 : -1; // so that keys can scroll it
    this.places = places;
    this.sheet = isNarrow ? sized(element("canvas"), ...page) : this.canvas;
    const { width: across, height: down } = this.sheet;
    this.backdrop = element("canvas", { width: across, height: down });
    draw(this.backdrop, drawing, size);
  }

  paint() {
    const { page, size, parts, legends } = this.background;
    const scaled = (box, by) => box.map((length) => Math.round(length * by));
    const onSheet = (box) => scaled(box, this.sheet.width / page[0]);
    const pen = this.sheet.getContext("2d");
    pen.clearRect(0, 0, this.sheet.width, this.sheet.height);
    pen.drawImage(this.backdrop, 0, 0);
    draw(this.sheet, this.frame.drawing, size);
    for (const box of legends.map(onSheet)) pen.drawImage(this.backdrop, ...box, ...box);
    if (!this.places) return;
    const screen = this.canvas.getContext("2d");
    screen.imageSmoothingQuality = "high";
    this.places.forEach((place, i) => {
      screen.drawImage(this.sheet, ...onSheet(parts[i]), ...scaled(place, devicePixelRatio));
    });
  }

  describe() {
    const lines = this.frame.text;
    this.canvas.ariaLabel = `${this.background.title}. ${lines[0]?.[1] ?? ""}`;
    this.canvas.ariaBusy = String(!this.exact);
    this.write(lines);
  }

  /** Set the text under the picture. Each line is its kind and its words. */
  write(lines) {
    // A screen reader holds back a busy region, and so speaks once the slider rests.
    this.caption.ariaBusy = "true";
    clearTimeout(this.rest);
    this.rest = setTimeout(() => (this.caption.ariaBusy = "false"), 300);
    // The lines are reused, because new elements would have the whole page restyled.
    const { caption } = this;
    while (caption.childNodes.length > lines.length) caption.lastChild.remove();
    lines.forEach(([kind, text], i) => {
      const line = caption.children[i] ?? caption.appendChild(element("div", {}, ""));
      [line.className, line.firstChild.data] = [`circkit-${kind}`, text];
    });
  }
}
