// A view whose result follows its form: the formula, the pasted code or the table.

import { button, element } from "./dom.js";
import { Form } from "./form.js";
import { Result } from "./result.js";

/** Keys that come faster than this are taken together. */
const PAUSE_MS = 25;

export class Workbench {
  #timer;
  /** The request whose work is under way or done. */
  #asked = null;

  constructor(section, { engine, menus, help, link, changed }) {
    Object.assign(this, { section, engine });
    this.form = new Form(section.querySelector("form"), menus, help);
    this.result = new Result(section.querySelector(".result"), this.form, link);
    this.status = section.querySelector(".status");
    this.bar = element("progress", [], { ariaLabel: "Progress" });
    this.stage = element("span");
    this.stop = button("Stop", () => this.#stop());
    this.unused = element("p.warning", [], { hidden: true });
    this.status.after(this.unused);
    this.form.form.addEventListener("input", () => {
      this.unused.hidden = true;
      this.#follow();
      changed();
    });
  }

  get job() {
    return this.form.job;
  }

  get settings() {
    return this.form.settings;
  }

  restore(job, settings) {
    const unused = this.form.restore(job, settings);
    this.unused.textContent = `The link also has ${unused.join(", ")}, which this view does not take.`;
    this.unused.hidden = !unused.length;
    this.#asked = null;
  }

  enter() {
    if (!this.#asked) this.#run();
  }

  leave() {
    clearTimeout(this.#timer);
    if (this.section.ariaBusy === "true") this.#asked = null;
    this.engine.cancel();
  }

  drop(file) {
    this.form.source?.open(file);
  }

  #follow() {
    this.engine.cancel();
    this.form.arrange();
    this.#begin();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), PAUSE_MS);
  }

  #begin() {
    this.result.markStale();
    this.section.ariaBusy = "true";
    this.#progress({});
    if (!this.bar.isConnected) this.status.replaceChildren(this.stage, this.bar, this.stop);
  }

  #end(...status) {
    this.section.ariaBusy = "false";
    this.status.replaceChildren(...status);
  }

  #stop() {
    this.leave();
    const again = button("Start again", () => this.#run());
    this.#end(element("span", "Stopped."), again);
    again.focus();
  }

  #progress({ stage, done, total }) {
    this.stage.textContent = `${stage || "working"}…`;
    if (total) this.bar.value = done / total;
    else this.bar.removeAttribute("value");
  }

  async #run() {
    const options = (this.#asked = this.form.request);
    if (!options) {
      this.form.complain(null);
      this.result.clear(this.section.dataset.prompt);
      return this.#end();
    }
    this.#begin();
    const heard = await this.engine.ask(this.job, options, ({ progress, refusal, answer, charts }) => {
      if (progress) this.#progress(progress);
      if (refusal || answer) this.form.complain(refusal);
      if (answer) this.result.show(answer, options);
      if (answer) this.#progress({ stage: "drawing" });
      if (charts !== undefined) this.result.showCharts(charts);
    });
    if (!heard) return;
    if (heard.answer && heard.charts === undefined) this.result.showCharts("");
    this.#end();
  }
}
