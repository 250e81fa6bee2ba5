// The two sines of 1960: one angle, traced through both machines.

import { copyButton, draw, element } from "./dom.js";
import { commandPanel } from "./result.js";

const ROUTINES = [
  { routine: "balgol-sin", argument: (degrees) => `(${degrees})*pi/180` },
  { routine: "clevite-sin", argument: (degrees) => degrees },
];

function step({ note, name, formula, value, word }) {
  const digits = word && element("span.word", `${word[0]} ${word.slice(1, 3)} ${word.slice(3)}`);
  const line = [element("code", [element("b", name), ` = ${formula}`]), element("span.value", value), digits];
  return [note && element("p", note), element("div.step", line)];
}

function outcome({ x, value, error, deviations }) {
  const row = (label, text) => element("div", [element("dt", label), element("dd", element("b", text))]);
  const [deviation] = deviations ?? [];
  const rows = [row("argument", x), row(error ? "error exit" : "result", error ?? value)];
  if (deviation) {
    rows.push(row("true sine", String(Number(Number(deviation.true_value).toPrecision(11)))));
    rows.push(row("error", Number(deviation.error).toExponential(2)));
  }
  return element("dl.figures", rows);
}

export class Sines {
  job = "eval";
  #traced = null;
  #isTracing = false;

  constructor(section, { newEngine, link, changed }) {
    Object.assign(this, { section, link, engine: newEngine(), painter: newEngine() });
    const form = section.querySelector("form");
    [this.angle, this.slider] = [form.elements.angle, form.elements.slider];
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", ({ target }) => {
      if (target === this.slider) this.angle.value = this.slider.value;
      this.#follow();
      changed();
    });
  }

  get settings() {
    return [["angle", this.angle.value.trim()]];
  }

  restore(_, settings) {
    this.angle.value = new Map(settings).get("angle") ?? "";
  }

  enter() {
    this.#follow();
    const curves = this.section.querySelector(".charts");
    this.painting ??= this.painter.ask("compare", { routines: ROUTINES.map(({ routine }) => routine) });
    this.painting.then(({ charts }) => curves.querySelector("figure") || draw(curves, charts ?? ""));
  }

  leave() {}

  drop() {}

  /** A trace takes an instant, so none is cancelled: the newest angle is taken up when one ends. */
  async #follow() {
    if (Number.isFinite(Number(this.angle.value))) this.slider.value = this.angle.value;
    if (this.#isTracing) return;
    [this.#isTracing, this.section.ariaBusy] = [true, "true"];
    while (this.#traced !== this.angle.value) {
      const degrees = (this.#traced = this.angle.value).trim();
      const replies = [];
      for (const { routine, argument } of ROUTINES) {
        replies.push(await this.engine.ask("eval", { routine, arguments: [argument(degrees)], trace: true }));
      }
      this.#show(replies);
    }
    [this.#isTracing, this.section.ariaBusy] = [false, "false"];
  }

  #show(replies) {
    const refusal = replies.findLast((reply) => reply.refusal)?.refusal;
    const [mistake, result] = [".mistake", ".result"].map((name) => this.section.querySelector(name));
    mistake.hidden = !refusal;
    result.inert = Boolean(refusal);
    this.angle.ariaInvalid = String(Boolean(refusal));
    if (refusal) return mistake.replaceChildren(element("strong", refusal.message), element("p", refusal.help));
    result.querySelectorAll(".trace").forEach((trace, index) => {
      const { json, warnings } = replies[index].answer;
      const [call] = JSON.parse(json).results;
      const notes = warnings.map((warning) => element("p.warning", warning));
      trace.replaceChildren(outcome(call), ...notes, ...call.steps.flatMap(step).filter(Boolean));
    });
    const commands = replies.map(({ answer }) => answer.command).join("\n");
    result.querySelector(".command").replaceWith(commandPanel(commands, [copyButton("Copy link", this.link)]));
  }
}
