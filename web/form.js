// A view's form. index.html has its main fields, and one more is made for every other option that
// the library lists, so a new option needs nothing here.

import { button, element } from "./dom.js";
import { Source } from "./source.js";

/** Options that the page has no use for: they name a command, or a second file to write. */
const UNUSED = ["command", "header", "self-test"];
/** Each of these gives a fit its shape, in place of a tolerance. */
const SHAPES = ["degree", "powers", "rational", "basis"];

/** What is typed for a flag that is given with no value. */
const EMPTY = '""';

const flag = (field) => field.replace(/_$/, "").replaceAll("_", "-");
const isSwitch = (control) => control.type === "checkbox";
const valueOf = (control) => (isSwitch(control) ? control.checked : control.value.trim());

export class Form {
  /** The control of each option, by its flag. */
  controls = new Map();

  constructor(form, menus, help) {
    Object.assign(this, { form, help, id: form.getAttribute("name") });
    this.jobs = [...form.querySelectorAll("[name=job]")].map((radio) => radio.value);
    // For each job and flag: the field of the request, and its default.
    const fields = (job) => Object.entries(menus.options[job]).map((entry) => [flag(entry[0]), entry]);
    this.options = Object.fromEntries(this.jobs.map((job) => [job, new Map(fields(job))]));

    const unwanted = [...UNUSED, ...form.dataset.without.split(" ")];
    for (const control of form.querySelectorAll(".field > [name]")) this.controls.set(control.name, control);
    for (const [name, [, blank]] of Object.values(this.options).flatMap((options) => [...options])) {
      if (!this.controls.has(name) && !unwanted.includes(name)) this.#addField(name, blank === false);
    }
    for (const control of this.controls.values()) this.#dress(control, menus[control.dataset.menu]);
    const box = form.querySelector("textarea");
    this.source = box && new Source(box, (refusal) => this.complain(refusal));
    // A job that cannot take this view's file is not offered.
    for (const radio of form.querySelectorAll("[name=job]")) {
      radio.parentNode.hidden = Boolean(box) && !this.options[radio.value].has(box.name);
    }
    form.addEventListener("submit", (event) => event.preventDefault());
  }

  #addField(name, isBoolean) {
    const control = element("input", [], { name, type: isBoolean ? "checkbox" : "text" });
    const label = element("label", element("code", `--${name}`));
    const field = element(`div.field${isBoolean ? ".switch" : ""}`, [label, control, element("small")]);
    this.form.querySelector(".more").append(field);
    this.controls.set(name, control);
  }

  #dress(control, menu) {
    const field = control.parentNode;
    const [label, hint] = [field.querySelector("label"), field.querySelector("small")];
    label.htmlFor = control.id = `${this.id}-${control.name}`;
    if (!label.querySelector("code") && !("positional" in control.dataset)) {
      label.append(" ", element("code", `--${control.name}`));
    }
    if (hint) hint.id = `${control.id}-hint`;
    control.setAttribute("aria-describedby", `${control.id}-hint ${this.id}-mistake`);
    Object.assign(control, { spellcheck: false, autocomplete: "off", autocapitalize: "off" });
    control.setAttribute("autocorrect", "off");
    if (!menu) return;
    const choices = menu.map((name) => new Option(name));
    if (control.tagName === "SELECT") return control.append(...choices);
    // A list beside a text box, which takes other values too.
    const list = element("select", choices, { ariaLabel: `Usual values of --${control.name}`, selectedIndex: -1 });
    list.addEventListener("input", () => (control.value = list.value));
    control.after(list);
    field.classList.add("with-list");
  }

  get job() {
    return this.form.elements.job.value;
  }

  /** Shows the fields of the chosen job. */
  arrange() {
    for (const [name, control] of this.controls) {
      const field = control.parentNode;
      field.hidden = !this.options[this.job].has(name) || ![undefined, this.job].includes(field.dataset.only);
      if (field.closest(".more")) {
        field.querySelector("small").textContent = this.help[this.job]?.[name.replaceAll("-", "_")] ?? "";
      }
      const list = field.querySelector("input + select");
      if (list) list.value = control.value;
    }
    const isGiven = (control) => control && !control.parentNode.hidden && valueOf(control);
    const isShape = (control) => isGiven(control) && valueOf(control) !== EMPTY;
    const hasShape = this.job === "fit" && SHAPES.some((name) => isShape(this.controls.get(name)));
    this.controls.get("max-error").disabled = hasShape;
    const more = [...this.form.querySelectorAll(".more input")].filter(isGiven);
    this.form.querySelector("summary span").textContent = more.map(({ name }) => `--${name}`).join(" ");
  }

  #given() {
    const isUsed = (control) => !control.parentNode.hidden && !control.disabled && control !== this.source?.box;
    const settings = [...this.controls.values()].filter(isUsed).map((control) => [control.name, valueOf(control)]);
    return settings.filter(([, value]) => value);
  }

  /** What a link holds. */
  get settings() {
    return [...this.#given(), ...(this.source?.settings ?? [])];
  }

  /** The options as the library takes them, or null if there is nothing to work on yet. */
  get request() {
    if (this.source ? this.source.isEmpty : !valueOf(this.controls.get("function"))) return null;
    const member = ([name, value]) => {
      const [field, blank] = this.options[this.job].get(name);
      if (value === EMPTY) return [field, ""];
      return [field, Array.isArray(blank) ? value.split(/\s*;\s*/).filter(Boolean) : value];
    };
    const file = this.source ? [[this.source.box.name, this.source.input]] : [];
    return Object.fromEntries([...this.#given(), ...file].map(member));
  }

  /** Fills the form from a link, and gives the names in it that were of no use. */
  restore(job, pairs) {
    const settings = new Map(pairs);
    const unknown = !job || this.jobs.includes(job) ? [] : [job];
    this.form.elements.job.value = this.jobs.includes(job) ? job : this.jobs[0];
    this.source?.restore(settings);
    for (const [name, control] of this.controls) this.#set(control, settings.get(name) ?? "");
    this.arrange();
    const isUsed = (control) => control && !control.parentNode.hidden && !control.disabled;
    return [...unknown, ...[...settings.keys()].filter((name) => !isUsed(this.controls.get(name)))];
  }

  #set(control, value) {
    if (isSwitch(control)) return (control.checked = ![false, "", "false"].includes(value));
    const text = value === true ? EMPTY : value;
    // The library, and not the menu, judges a value that the menu lacks.
    if (control.options && ![...control.options].some((option) => option.value === text)) {
      control.append(new Option(text, text));
    }
    control.value = text;
  }

  #shown(name) {
    const control = this.controls.get(name);
    return control && !control.parentNode.hidden ? control : undefined;
  }

  /** The control that a refusal is most likely about. */
  #culprit({ place, blamed = [], advised = [] }) {
    const shown = [...this.controls.keys()].map((name) => this.#shown(name)).filter(Boolean);
    const text = place?.join("").trim();
    const holders = text ? shown.filter((control) => !isSwitch(control) && control.value.includes(text)) : [];
    const whole = holders.filter((control) => valueOf(control) === text);
    const likely = whole.length ? whole : holders;
    const named = [...blamed, ...advised].map(({ option }) => this.#shown(option)).filter(Boolean);
    return likely.find((control) => control === document.activeElement) ?? likely[0] ?? named[0];
  }

  /** Shows a refusal under the field at fault, or with none takes the last one away. */
  complain(refusal) {
    this.form.querySelector(".mistake")?.remove();
    for (const control of this.controls.values()) control.removeAttribute("aria-invalid");
    if (!refusal) return;
    const note = Object.assign(this.explain(refusal), { id: `${this.id}-mistake` });
    const culprit = this.#culprit(refusal);
    culprit?.setAttribute("aria-invalid", "true");
    const folded = culprit?.closest("details");
    if (folded) folded.open = true;
    if (culprit) (culprit.closest(".row") ?? culprit.parentNode).after(note);
    else this.form.querySelector("details").before(note);
  }

  /** A refusal in words, with a button for each value that its help advises. */
  explain({ message, help, place, advised = [] }) {
    const isValue = ({ option, value }) => value && !/^[A-Z:,/=.]+$/.test(value) && this.#shown(option);
    const offer = ({ option, value }) =>
      button(`Use --${option} ${value}`, () => {
        const control = this.controls.get(option);
        this.#set(control, value);
        control.dispatchEvent(new Event("input", { bubbles: true }));
        control.focus();
      });
    const parts = [element("strong", message), place && marked(place), help && element("p", help)];
    return element("div.mistake", [...parts, ...advised.filter(isValue).map(offer)], { role: "alert" });
  }
}

/** The line at fault, with the fault marked. */
function marked([before, fault, after]) {
  const [start, end] = [before.split("\n").at(-1), after.split("\n")[0]];
  const lead = start.length > 40 ? `…${start.slice(-40)}` : start;
  const tail = end.length > 40 ? `${end.slice(0, 40)}…` : end;
  return element("code", [lead, element("mark", fault.slice(0, 200) || " "), tail]);
}
