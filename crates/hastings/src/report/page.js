// Reading and zooming. Each chart is complete without this script.
"use strict";

const percent = (share) => `${share * 100}%`;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function shape(parent, tag, name) {
  const element = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  element.setAttribute("class", name);
  element.style.display = "none";
  return element;
}

function place(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.style.display = "";
}

function numeral(value, digits) {
  const round = Number(value.toPrecision(digits));
  const isOrdinary = round === 0 || (Math.abs(round) >= 1e-3 && Math.abs(round) < 1e5);
  return (isOrdinary ? String(round) : round.toExponential()).replace("+", "").replaceAll("-", "−");
}

function roundValues([low, high], most) {
  const least = (high - low) / most;
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * ([1, 2, 5].find((n) => n * unit >= least) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: 12 }, (_, n) => (first + n) * step).filter((value) => value <= high);
}

class Chart {
  constructor(figure) {
    Object.assign(this, JSON.parse(figure.dataset.chart));
    this.figure = figure;
    this.plot = figure.querySelector(".plot");
    this.whole = { x: this.x.range, y: this.y.range, drawing: this.plot.cloneNode(true) };
    this.reading = Object.assign(document.createElement("div"), { className: "reading", hidden: true });
    this.plot.after(this.reading);
    this.buttons = [];
    if (this.zooms) this.addZoom();
    this.show(this.whole.x);
    for (const kind of ["pointermove", "pointerdown"]) {
      this.plot.addEventListener(kind, (event) => this.read(event));
    }
    this.plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.hide());
  }

  share(axis, value) {
    const [low, high] = axis.range;
    return ((axis.log ? Math.log10(value) : value) - low) / (high - low);
  }

  // The pointer's place, as shares of the width and the height.
  pointer(event) {
    const box = this.plot.getBoundingClientRect();
    return [clamp((event.clientX - box.left) / box.width, 0, 1), 1 - (event.clientY - box.top) / box.height];
  }

  hide() {
    this.reading.hidden = true;
    this.spot.style.display = "none";
  }

  // Marks the point nearest to the pointer, and gives its values.
  read(event) {
    const [across, up] = this.pointer(event);
    const { width, height } = this.plot.getBoundingClientRect();
    let best = { distance: Infinity };
    for (const series of this.series) {
      for (const [x, y] of series.points) {
        const [a, b] = [this.share(this.x, x), this.share(this.y, y)];
        const distance = Math.hypot(3 * (a - across) * width, (b - up) * height);
        if (a >= 0 && a <= 1 && b >= 0 && b <= 1 && distance <= best.distance) {
          best = { distance, series, x, y, a, b };
        }
      }
    }
    if (!best.series) return this.hide();
    const [low, high] = this.x.range;
    const digits = clamp(Math.ceil(Math.log10(Math.abs(best.x) / (high - low))) + 5, 8, 17);
    this.reading.textContent = [
      best.series.name,
      `${this.x.title}: ${numeral(best.x, this.x.log ? 4 : digits)}`,
      `${this.y.title}: ${numeral(best.y, 4)}`,
    ].join("\n");
    place(this.spot, { cx: percent(best.a), cy: percent(1 - best.b), r: 4, stroke: best.series.colour });
    this.reading.hidden = false;
    const frame = this.plot.parentNode;
    const margin = getComputedStyle(frame);
    const left = parseFloat(margin.paddingLeft) + best.a * width;
    const top = parseFloat(margin.paddingTop) + (1 - best.b) * height;
    this.reading.style.left = "0";
    const { offsetWidth, offsetHeight } = this.reading;
    this.reading.style.left = `${clamp(left - offsetWidth / 2, 0, frame.clientWidth - offsetWidth)}px`;
    this.reading.style.top = `${best.b > 0.6 ? top + 14 : top - offsetHeight - 14}px`;
  }

  addZoom() {
    const view = (from, to) => {
      const [low, high] = this.x.range;
      this.show([low + from * (high - low), low + to * (high - low)]);
    };
    for (const [text, title, action] of [
      ["←", "Move left", () => view(-0.5, 0.5)],
      ["→", "Move right", () => view(0.5, 1.5)],
      ["−", "Zoom out", () => view(-0.5, 1.5)],
      ["Reset", "Show all", () => this.show(this.whole.x)],
      ["+", "Zoom in", () => view(0.25, 0.75)],
    ]) {
      const button = Object.assign(document.createElement("button"), { textContent: text, title });
      button.setAttribute("aria-label", title);
      button.addEventListener("click", action);
      this.buttons.push(this.figure.querySelector(".foot").appendChild(button));
    }
    let start = null;
    const chosen = (event) => [start, this.pointer(event)[0]].sort((a, b) => a - b);
    const listen = (kind, action) => this.plot.addEventListener(kind, action);
    const end = () => {
      start = null;
      this.chosen.style.display = "none";
    };
    listen("pointerdown", (event) => {
      if (event.button !== 0) return;
      start = this.pointer(event)[0];
      this.plot.setPointerCapture(event.pointerId);
    });
    listen("pointermove", (event) => {
      if (start === null) return;
      const [from, to] = chosen(event);
      place(this.chosen, { x: percent(from), width: percent(to - from), height: "100%" });
    });
    listen("pointerup", (event) => {
      if (start === null) return;
      const [from, to] = chosen(event);
      end();
      if (to - from > 0.02) view(from, to);
    });
    listen("pointercancel", end);
    listen("dblclick", () => this.show(this.whole.x));
  }

  // Shows this much of the x axis, kept within the whole and no narrower than the data warrants.
  show([low, high]) {
    const [first, last] = this.whole.x;
    const width = clamp(high - low, (last - first) / 500, last - first);
    const start = clamp((low + high - width) / 2, first, last - width);
    const isWhole = width >= (last - first) * 0.999;
    this.x.range = isWhole ? this.whole.x : [start, start + width];
    this.y.range = this.whole.y;
    this.plot.replaceChildren(...this.whole.drawing.cloneNode(true).children);
    if (!isWhole) this.redraw();
    this.chosen = shape(this.plot, "rect", "chosen");
    this.spot = shape(this.plot, "circle", "spot");
    this.buttons.slice(0, -1).forEach((button) => (button.disabled = isWhole));
    this.hide();
  }

  redraw() {
    const [low, high] = this.x.range;
    // A neighbour on each side carries the line to the edge.
    const visible = this.series.map(({ points }) =>
      points.filter((point, n) => (points[n + 1] ?? point)[0] >= low && (points[n - 1] ?? point)[0] <= high),
    );
    const heights = visible.flat().map(([, y]) => clamp(y, ...this.whole.y));
    const [bottom, top] = [Math.min(0, ...heights), Math.max(0, ...heights)];
    if (!this.y.log && bottom < top) {
      this.y.range = [bottom - 0.09 * (top - bottom), top + 0.09 * (top - bottom)];
      this.relabel("y", 6.5);
    }
    this.relabel("x", clamp(this.plot.clientWidth / 75, 3, 9));
    for (const bound of this.plot.querySelectorAll(".bound")) {
      const share = this.share(this.y, Number(bound.dataset.value));
      if (share >= 0 && share <= 1) place(bound, { y: percent(1 - share) });
      else bound.remove();
    }
    const { width, height } = this.plot.querySelector(".curves").viewBox.baseVal;
    const at = ([x, y]) => `${this.share(this.x, x) * width} ${clamp(1 - this.share(this.y, y), -20, 20) * height}`;
    for (const path of this.plot.querySelectorAll("path")) {
      const places = visible[path.dataset.series].map(at);
      const joint = path.classList.contains("dots") ? "h.01M" : "L";
      path.setAttribute("d", places.length ? `M${places.join(joint)}h.01` : "");
    }
  }

  relabel(name, most) {
    const group = this.plot.querySelector(`.${name}`);
    const pattern = group.firstElementChild;
    const tick = (value) => {
      const copy = pattern.cloneNode(true);
      const [line, text] = copy.children;
      const share = this.share(this[name], value);
      copy.setAttribute(name, percent(name === "x" ? share : 1 - share));
      text.textContent = numeral(value, 14);
      if (name === "x") text.setAttribute("text-anchor", "middle");
      else line.setAttribute("stroke-opacity", value === 0 ? 0.8 : 0.18);
      return copy;
    };
    if (pattern) group.replaceChildren(...roundValues(this[name].range, most).map(tick));
  }
}

for (const figure of document.querySelectorAll("figure[data-chart]")) new Chart(figure);
